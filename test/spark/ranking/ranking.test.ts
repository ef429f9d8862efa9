import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { describeModels } from "../../../runner/cli/reports.ts";
import { checkProject } from "../../../runner/operations/check.ts";
import { datasetColumns } from "../../../runner/operations/columns.ts";
import { exportTable } from "../../../runner/operations/export.ts";
import { train } from "../../../runner/operations/train.ts";
import { problemOf, python, readColumns, Sample, seededRandom } from "../sample.ts";

const RANKING = {
  task: "ranking",
  label: "grade",
  hide: [],
  group: "q",
  position: "shown",
  split: { where: "q >= 60" },
  features: ["noise"],
  model: { params: { n_estimators: 5, min_child_weight: 0 } },
};

/** 100 queries, whose rows are mixed. Of four results the best is shown second; every tenth query has none. */
function judged(experiment: object = {}): Sample {
  const random = seededRandom(5);
  const rows = Array.from({ length: 400 }, (_, n) => {
    const [q, shown] = [n % 100, Math.floor(n / 100)];
    const grade = shown === 1 && q % 10 !== 0 ? 3 : 0;
    return [q, q % 2 ? "de" : "en", `d${shown}`, shown, grade, random(), grade + random()].join();
  });
  return new Sample({
    experiment: { ...RANKING, ...experiment },
    files: {
      "visits.csv": ["q,wiki,doc_id,shown,grade,noise,fit", ...rows].join("\n"),
      "features/f.py": python('def gappy(raw_data: DataFrame):\n    return F.when(F.col("shown") > 0, 7)'),
    },
  });
}

describe("a ranking experiment", () => {
  test("is judged by queries, beside the displayed order, in the driver and in Spark alike", async () => {
    const sample = judged({ weight: "1 + q % 3" });
    const result = await sample.evaluate({ add: ["fit"] });
    const close = (value: number): unknown => expect.closeTo(value, 9);
    const expected = {
      metric: "ndcg@10",
      verdict: "better",
      delta: { unit: "query", units: 36 },
      constant: { mrr: close((1 + 1 / 2 + 1 / 3 + 1 / 4) / 4) },
      displayed: { "ndcg@10": close(1 / Math.log2(3)), map: close(0.5), mrr: close(0.5) },
      candidate: { test: { "ndcg@10": close(1) } },
      queries: { counted: 36, leftOut: 4, worsened: 0, lost: [] },
    };
    expect(result).toMatchObject(expected);
    const [most] = result.queries?.gained ?? [];
    expect(most?.baseline.value).toBeCloseTo(1 / Math.log2(5), 9);
    expect(most?.baseline.results[3]).toEqual({ name: "d1", label: 3 });
    expect(most?.candidate.results[0]).toEqual({ name: "d1", label: 3 });
    expect(describeModels(result)).toMatch(
      /displayed .*0\.6309[^]*no relevant result\n36 .* 4\n[^]*Gained most/,
    );

    const model = { ...RANKING.model, workers: 2 };
    sample.configure({ experiment: { ...RANKING, model, weight: "1" } });
    expect((await problemOf(sample.evaluate())).message).toContain("Remove `weight`");
    sample.configure({ experiment: { ...RANKING, model } });
    expect(await sample.evaluate({ add: ["fit"] })).toMatchObject({ ...expected, trainedIn: "spark" });
  });

  test("trains the chosen wiki's model in stages, and writes it for the search plugins", async () => {
    const tune = { method: "staged", trials: 2, folds: 2, final_trees: 8 };
    const sample = judged({ per: "wiki", features: ["fit", "gappy"], metric: "ndcg@3", tune });
    const result = await train(await sample.context(), { experiment: "buys", tune: true, only: ["de"] });
    expect(result.parts).toMatchObject([
      { per: "de", baseline: { test: { "ndcg@3": 1 } }, displayed: { mrr: 0.5 } },
    ]);
    const stages = new Set(result.searches[0]?.trials.map(({ stage }) => stage));
    expect([...stages]).toEqual(["learning rate", "complexity", "noise", "final trees"]);
    const trees = JSON.parse(readFileSync(`${result.model}/per-0/label.ltr.json`, "utf8")) as object[];
    expect(trees).toHaveLength(8);
    expect(trees).toContainEqual(expect.objectContaining({ nodeid: 0, split: "fit" }));
    expect(result.warnings.find(({ code }) => code === "ltr")?.message).toContain("lack gappy");
  });

  test("refuses a label that is no grade", async () => {
    expect(await problemOf(judged({ label: "grade / 2" }).evaluate())).toMatchObject({
      code: "bad-label",
      message: expect.stringContaining("1.5") as unknown,
    });
  });
});

test("`export --vector` writes a training set, whose slots can be listed and appended to", async () => {
  const sample = judged({ features: ["shown", "grade_hint"] });
  sample.write(
    "features/g.py",
    python(
      'def grade_hint(raw_data: DataFrame):\n    return F.when(F.col("shown") > 0, F.col("shown") == 1)',
    ),
  );
  const exported = async (out: string, add: string[]) => {
    await exportTable(await sample.context(), {
      experiment: "buys",
      out: sample.path(out),
      add,
      vector: true,
    });
    sample.configure({
      dataset: { path: out },
      experiment: { ...RANKING, label: "label", features: ["features"] },
    });
    const columns = (await datasetColumns((await sample.context()).project, "visits")) ?? [];
    const { values = [] } = await readColumns(sample.path(out), "features.values AS values");
    return { columns, slots: columns.at(-1)?.slots, values: [values[0], values[100]] };
  };
  expect(await exported("first", [])).toMatchObject({
    slots: ["shown", "grade_hint"],
    values: [
      [0, NaN],
      [1, 1],
    ],
  });
  const { columns, ...second } = await exported("second", ["gappy"]);
  expect(second).toEqual({
    slots: ["shown", "grade_hint", "gappy"],
    values: [
      [0, NaN, NaN],
      [1, 1, 7],
    ],
  });
  expect(columns.map(({ name }) => name).filter((name) => /^(label|features)/.test(name))).toEqual([
    "label",
    "features",
  ]);

  sample.configure({ experiment: { ...RANKING, features: ["features.gappy", "features.gapy"] } });
  expect(await checkProject((await sample.context()).project)).toHaveLength(1);
  sample.configure({ experiment: { ...RANKING, features: ["wiki"] } });
  expect(await problemOf(exported("third", []))).toMatchObject({ code: "bad-feature" });
});
