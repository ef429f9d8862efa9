import { DuckDBInstance } from "@duckdb/node-api";
import { describe, expect, test } from "vitest";
import { literal } from "../../runner/data/sql.ts";
import { exportTable } from "../../runner/operations/export.ts";
import { extract } from "../../runner/operations/extract.ts";
import { problemOf, python, readColumns, Sample, VISITS } from "./sample.ts";

let exports = 0;

async function exported(sample: Sample) {
  const out = sample.path(`out ${++exports}`);
  await exportTable(await sample.context(), { experiment: "buys", out });
  return readColumns(out);
}

const table = (rows: string[]) => ["user,day,price,paid,refund", ...rows].join("\n");

describe("an experiment's rows", () => {
  test("`export` writes the columns as read, the features, the label and the split, and never overwrites", async () => {
    const sample = new Sample({
      experiment: { features: ["price", "twice"] },
      files: { "features/f.py": python('def twice(raw_data: DataFrame):\n    return F.col("price") * 2') },
    });
    expect(await exported(sample)).toEqual({
      _row: [0, 1, 2, 3, 4, 5],
      user: ["ann", "bob", "ann", "cy", "ann", "dee"],
      day: [1, 1, 2, 2, 3, 3],
      price: [10, 20, 30, 40, 50, 60],
      paid: [1, 0, 0, 1, 1, 0],
      refund: [0, 5, 0, 7, 0, 9],
      twice: [20, 40, 60, 80, 100, 120],
      label: [1, 0, 0, 1, 1, 0],
      split: ["train", "train", "train", "train", "test", "test"],
    });
    const again = exportTable(await sample.context(), {
      experiment: "buys",
      out: sample.path(`out ${exports}`),
    });
    expect(await problemOf(again)).toMatchObject({ code: "output-exists" });
  });

  test("Parquet files are united by name and keep their folders' text, and a formula names what is exported", async () => {
    const sample = new Sample({
      dataset: { path: "parts" },
      experiment: { model: { type: "logistic", formula: "label ~ twice" } },
      files: { "features/f.py": python('def twice(raw_data: DataFrame):\n    return F.col("day") * 2') },
    });
    const duck = await (await DuckDBInstance.create()).connect();
    for (const [shop, row] of Object.entries({ "007": "1 AS day", "07": "3 AS day, 'new' AS note" })) {
      sample.write(`parts/shop=${shop}/_SUCCESS`, "");
      const file = sample.path(`parts/shop=${shop}/a.parquet`);
      await duck.run(`COPY (SELECT 1 AS paid, 0 AS refund, ${row}) TO ${literal(file)}`);
    }
    duck.closeSync();
    expect(await exported(sample)).toMatchObject({ shop: ["007", "07"], note: [null, "new"], twice: [2, 6] });
  });

  test("`where` keeps the rows that match another dataset", async () => {
    const sample = new Sample({
      dataset: { where: "user IN (SELECT user FROM regulars)" },
      datasets: { regulars: { path: "regulars.csv", where: "rank < 3" } },
      files: { "regulars.csv": "user,rank\nann,1\nbob,2\ncy,3\n" },
    });
    expect(await exported(sample)).toMatchObject({ user: ["ann", "bob", "ann", "ann"], _row: [0, 1, 2, 4] });
  });

  test("the default split tests on the latest fifth, or on random whole groups", async () => {
    const rows = Array.from({ length: 100 }, (_, n) => `u${n % 10},${(n * 37) % 100},1,${n % 2},0`);
    const sample = new Sample({
      dataset: { time: "day" },
      experiment: { split: {} },
      files: { "visits.csv": table(rows) },
    });
    const tested = async (column: string) => {
      const columns = await exported(sample);
      return columns[column]?.filter((_, row) => columns.split?.[row] === "test") ?? [];
    };
    expect((await tested("day")).sort()).toEqual(Array.from({ length: 20 }, (_, n) => 80 + n));
    sample.configure({ dataset: {}, experiment: { split: {}, group: "user" } });
    const users = await tested("user");
    expect([users.length, new Set(users).size]).toEqual([20, 2]);
  });

  test("a sample takes whole groups, is stable, is cached apart and says that it is one", async () => {
    const rows = Array.from(
      { length: 400 },
      (_, n) => `u${n % 100},${n % 100 < 80 ? 1 : 3},1,${n % 3 ? 0 : 1},0`,
    );
    const files = {
      "visits.csv": table(rows),
      "features/f.py": python('def who(raw_data: DataFrame):\n    return F.col("user")'),
    };
    const sample = new Sample({ experiment: { group: "user" }, files });
    const sampled = async (size: number) => {
      const context = await sample.context();
      const result = await extract(
        { ...context, project: { ...context.project, sample: size } },
        { names: ["who"] },
      );
      return { ...result, users: (await readColumns(result.extractors[0]?.path ?? "")).who ?? [] };
    };
    await sample.extract("who");
    const [small, large] = [await sampled(0.25), await sampled(200)];
    expect(small).toMatchObject({
      sample: true,
      warnings: [{ code: "sample" }],
      extractors: [{ cached: false }],
    });
    expect(small.users.length).toBe(new Set(small.users).size * 4);
    expect([small, large].map(({ users }) => Math.round(users.length / 100))).toEqual([1, 2]);
    expect(large.users).toEqual(expect.arrayContaining(small.users));
    expect(await sample.extract("who")).toMatchObject({ sample: false, extractors: [{ cached: true }] });
  });

  test("a separate test set gets row ids of its own, holdout rows are set aside, a divided group warns", async () => {
    const sample = new Sample({
      datasets: { later: { path: "later.csv" } },
      experiment: { split: { dataset: "later", holdout: "day = 3" }, group: "user" },
      files: { "later.csv": table(["ann,8,1,1,0", "eve,9,1,0,0"]), "visits.csv": VISITS },
    });
    const columns = await exported(sample);
    expect(columns.day).toEqual([1, 1, 2, 2, 8, 9]);
    expect(new Set(columns._row).size).toBe(6);
    expect((await sample.evaluate()).warnings.map(({ code }) => code)).toContain("split-divides-group");
  });
});
