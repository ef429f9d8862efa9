import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { listDataFiles } from "../../../runner/data/files.ts";
import { surveyParquet } from "../../../runner/data/parquet/agreement.ts";
import { imported } from "./imported.ts";
import { folderWith } from "./saved-files.ts";
import { parquetFrom, shown } from "./viewer.ts";

const parts = (...selections: string[]) =>
  parquetFrom(
    Object.fromEntries(selections.map((selection, at) => [`${at}.parquet`, `SELECT ${selection}`])),
  );

async function converted(...selections: string[]) {
  const files = await listDataFiles(await parts(...selections));
  return imported(Object.fromEntries(files.map(({ path }, at) => [`${at}.parquet`, readFileSync(path)])));
}

describe("Parquet", () => {
  test.each([
    [true, ["now() AS t, 1::UTINYINT AS u, [1.5] AS l"]],
    [true, ["1 AS a, {'x': 1} AS s", "2 AS b, {'y': 1} AS s"]],
    [true, ["TIMESTAMP_MS '2024-01-01' AS t", "TIMESTAMP '2024-01-01' AS t"]],
    [false, ["[TIMESTAMP_NS '2024-01-01'] AS t"]],
    [false, ["TIME '10:00' AS t"]],
    [false, ["1 AS a", "1::BIGINT AS a"]],
    [false, ["{'x': 1} AS s", "{'x': 'one'} AS s"]],
    [false, ["1 AS a", "1 AS A"]],
  ])("is read where it lies (%s): %j", async (inPlace, selections) => {
    expect(await surveyParquet(await listDataFiles(await parts(...selections)))).toMatchObject({ inPlace });
  });

  test("says when nanoseconds are lost, and only then", async () => {
    const { notes, rows } = await converted(
      "TIMESTAMP_NS '2024-01-01 00:00:00.000001' AS fine, TIMESTAMP_NS '2024-01-01 00:00:00.000001234' AS finer",
    );
    expect(rows).toEqual([["2024-01-01 00:00:00.000001", "2024-01-01 00:00:00.000001"]]);
    expect(notes).toMatch(/^Kept "finer" to the microsecond[^\n]*$/);
  });

  test("files that differ about a column share a type that loses nothing, or are refused", async () => {
    expect(await converted("7 AS a", "1.5::DOUBLE AS a")).toMatchObject({
      rows: [["7.0"], ["1.5"]],
      notes: "",
    });
    expect((await converted("7 AS a", "'007' AS a")).notes).toMatch(
      /^Kept "a" as text. It is int in .*0.parquet, but string in .*1.parquet/,
    );
    await expect(converted("9007199254740993 AS id", "1::DOUBLE AS id")).rejects.toThrow(
      /"id" has whole numbers that a double would round. It is bigint in .*0.parquet/,
    );
    await expect(converted("16777217 AS id", "1::FLOAT AS id")).rejects.toThrow("that a float would round");
  });
});

describe("a table with a log", () => {
  test.each([
    ["Delta Lake", "_delta_log/0.json"],
    ["Hudi", ".hoodie/hoodie.properties"],
    ["Iceberg", "metadata/00001-a.metadata.json"],
  ])("is refused as %s, from above and from inside", async (format, marker) => {
    const lake = await parquetFrom({ "t/data/day=1/a.parquet": "SELECT 1 AS id" });
    mkdirSync(dirname(join(lake, "t", marker)));
    writeFileSync(join(lake, "t", marker), "{}");
    for (const path of ["", ...(format === "Hudi" ? ["t"] : []), "t/data/day=1", "t/*/*/*.parquet"]) {
      await expect(shown(join(lake, path))).rejects.toThrow(
        `${join(lake, "t")} is a table in the ${format} format`,
      );
    }
    expect((await shown(join(lake, "t/data/day=1/a.parquet"))).rowCount).toBe(1);
  });
});

test("Feather 1 is refused by name", async () => {
  await expect(shown(join(folderWith({ "a.feather": "FEA1\0\0\0\0" }), "a.feather"))).rejects.toThrow(
    "version 1 of Feather",
  );
});
