import { join } from "node:path";
import { expect, test } from "vitest";
import { parquetFrom, shown, viewer } from "./viewer.ts";

test.each([
  "range * 7 - 300",
  "CASE range WHEN 1 THEN 'NaN' WHEN 2 THEN 'inf' ELSE range / 3 END::DOUBLE",
  "(range / 10)::FLOAT",
  "(range % 3 / 10)::FLOAT",
  "(range / 8)::DECIMAL(38, 6)",
  "9007199254740993 + range",
  "DATE '2020-01-01' + range::INT * 40",
  "TIMESTAMPTZ '2020-01-01' + to_seconds(range)",
  "'it''s ' || range % 15",
  "range % 2 = 0",
  "range(range % 40)",
  "{a: range % 3}",
  "encode('é' || range % 2)",
])("each bar's filter selects the rows that it counts: %s", async (values) => {
  const { ask } = viewer(
    await parquetFrom(`SELECT CASE WHEN range > 0 THEN ${values} END AS x FROM range(100)`),
  );
  const { bars, nulls } = await ask("summary", { view: {}, column: "x" });
  expect([nulls, bars.reduce((sum, { count }) => sum + count, 0)]).toEqual([1, 100]);
  expect(bars.length).toBeGreaterThan(2);
  for (const { condition, count } of bars) {
    expect((await ask("describe", { view: { where: [condition] } })).rowCount, condition).toBe(count);
  }
});

test("figures are exact, and leave out NaN", async () => {
  const { ask } = viewer(await parquetFrom("SELECT unnest([1, 2, 6, 6, NULL, 'NaN'::DOUBLE]) AS x"));
  const figures = { rows: 6, approximate: false, nulls: 1, distinct: 4, min: "1.0", max: "6.0", mean: 3.75 };
  expect(await ask("summary", { view: {}, column: "x" })).toMatchObject(figures);
  expect(await ask("summary", { view: { where: ["false"] }, column: "x" })).toMatchObject({
    rows: 0,
    bars: [],
  });
});

test("a large table is sampled from end to end, and marked approximate", async () => {
  const { ask } = viewer(await parquetFrom("SELECT range // 1000000 AS x FROM range(6000000)"));
  const summary = await ask("summary", { view: {}, column: "x" });
  expect(summary).toMatchObject({ rows: 1_000_000, approximate: true, min: "0", max: "5" });
});

test("features stand beside their source rows, with train against test and the label's rate", async () => {
  const rows = (values) => `SELECT *, 0 AS _row_time FROM (VALUES ${values}) t(_row, hour, _label)`;
  const folder = await parquetFrom({
    "rows/_split=train/a.parquet": rows("(0, 5, 1), (1, 6, 0), (3, 7, 0)"),
    "rows/_split=test/a.parquet": rows("(2, 8, 1)"),
    "rows/_split=holdout/a.parquet": rows("(4, 9, 1)"),
    "wet/_split=train/a.parquet": "FROM (VALUES (3, false), (1, true), (0, true)) t(_row, wet)",
    "wet/_split=test/a.parquet": "SELECT 2 AS _row, false AS wet",
    "hour/_split=train/a.parquet": "SELECT unnest([0, 1, 3]) AS _row, 12 AS hour",
    "hour/_split=test/a.parquet": "SELECT 2 AS _row, 13 AS hour",
  });
  const [path, ...features] = ["rows", "wet", "hour"].map((name) => join(folder, name));
  const table = await shown(path, {}, { features });
  expect(table.columns.map(({ name }) => name)).toEqual([
    "wet",
    "hour",
    "_label",
    "_split",
    "hour (source)",
    "_row",
  ]);
  expect(table.rows.map(String)).toEqual([
    "true,12,1,train,5,0",
    "true,12,0,train,6,1",
    "false,13,1,test,8,2",
    "false,12,0,train,7,3",
  ]);
  const { bars } = await viewer(path, { features }).ask("summary", { view: {}, column: "wet" });
  expect(Object.fromEntries(bars.map(({ label, groups }) => [label, groups]))).toEqual({
    true: [{ name: "train", count: 2, means: [0.5] }],
    false: [
      { name: "test", count: 1, means: [1] },
      { name: "train", count: 1, means: [0] },
    ],
  });
});
