import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "./saved-files.ts";
import { parquetFrom, shown, viewer } from "./viewer.ts";

const VECTOR = (type: number, size: string, indices: string) =>
  `{type: ${type}::TINYINT, size: ${size}::INTEGER, indices: ${indices}::INTEGER[], values: [1.0, 0.00002]::DOUBLE[]}`;

test.each([
  "'2013-01-01 10:00:00+00'::TIMESTAMPTZ",
  "'2013-01-01 10:00:00.5'::TIMESTAMP",
  "'2013-01-01 10:00:00.000000007'::TIMESTAMP_NS",
  "[1.5e-5, -1e-7, 1.25e17, 1e21, 'inf', 'nan', NULL]::DOUBLE[]",
  "[0.1, 16777216]::FLOAT[]",
  "{a: 'x\"y', b: [[DATE '2020-01-31'], []], c: NULL::INTEGER, d: 1.50}",
  "MAP {'k': true}",
  VECTOR(0, "5", "[0, 3]"),
  VECTOR(1, "NULL", "NULL"),
])("a search finds %s by the text that is shown", async (value) => {
  const file = await parquetFrom(`SELECT ${value} AS v UNION ALL SELECT NULL`);
  const [[text]] = (await shown(file)).rows;
  expect((await shown(file, { search: text })).rows).toEqual([[text]]);
  expect((await shown(file, { search: "size" })).rowCount).toBe(0);
});

test("an export counts what it guards, can be exact, and writes vectors as they are shown", async () => {
  const file = join(folderWith(), "out.csv");
  const data = viewer(await parquetFrom(`SELECT '+44 20' AS a, '=1' AS b, ${VECTOR(0, "5", "[0, 3]")} AS v`));
  const all = { view: {}, columns: ["a", "b", "v"] };
  expect(await data.export(all, file)).toBe(2);
  expect(await data.export(all, file, "exact-csv")).toBe(0);
  expect(readFileSync(file, "utf8")).toBe('a,b,v\n+44 20,=1,"(5, [0, 3], [1.0, 0.00002])"\n');
});

test.each([
  ["1, 2, 3, 1000, 1000000", "top", Array(5).fill(undefined)],
  ["1, 2, 5", "histogram", [0, 0, 2]],
])("the values %s are drawn on an axis only where it is true", async (values, chart, skips) => {
  const summary = await viewer(await parquetFrom(`SELECT unnest([${values}]) AS v`)).ask("summary", {
    view: {},
    column: "v",
  });
  expect([summary.chart, summary.bars.map((bar) => bar.skips)]).toEqual([chart, skips]);
});

test.each([
  [{ where: ["`origin` = 'JFK'"] }, "not in backticks"],
  [{ where: ['origin = "JFK"'] }, "For text, write 'JFK'"],
  [{ sql: "PIVOT data ON origin" }, "List the values"],
])("%j gets a hint", async (view, hint) => {
  await expect(shown(await parquetFrom("SELECT 'JFK' AS origin"), view)).rejects.toThrow(hint);
});

test("a PIVOT with its values works", async () => {
  const view = { sql: "PIVOT data ON origin IN ('JFK', 'EWR')" };
  expect((await shown(await parquetFrom("SELECT 'JFK' AS origin"), view)).rows).toEqual([["1", "0"]]);
});

test("a damaged page and a finished, empty folder are called what they are", async () => {
  const file = await parquetFrom("FROM range(1000)");
  writeFileSync(file, readFileSync(file).fill(0xff, 4, 40));
  await expect(shown(file)).rejects.toThrow("is damaged");
  await expect(shown(folderWith({ _SUCCESS: "" }))).rejects.toThrow("has finished, and had no rows");
});

test("quoted emptiness is text, unless all is quoted; amounts and renamed columns get a note", async () => {
  const folder = folderWith({
    "some.csv": 'a,A,n\n"",$2542.3,1\n,$7,""\nx,$1,3\n',
    "all.csv": '"a","n"\n"","1"\n"x","2"\n',
  });
  const some = await shown(join(folder, "some.csv"));
  expect(some.rows).toEqual([
    ["", "$2542.3", "1"],
    [null, "$7", null],
    ["x", "$1", "3"],
  ]);
  expect(some.notes.join()).toMatch(/"A" is called "A_2".*such as \$2542.3/);
  expect((await shown(join(folder, "all.csv"))).rows[0]).toEqual([null, "1"]);
});
