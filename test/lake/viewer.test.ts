// A local Delta table of another tool opens without Spark wherever its files are the whole truth.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { glob } from "tinyglobby";
import { expect, test } from "vitest";
import { describeColumns } from "../../runner/data/columns.ts";
import { needsSpark } from "../../runner/data/table/open.ts";
import { VISITS } from "../spark/sample.ts";
import { jsonOf } from "../targets/cli.ts";
import { rig, write } from "./lake.ts";

async function tableAfter(code: string) {
  const folder = mkdtempSync(path.join(rig.folder, "viewer-"));
  writeFileSync(path.join(folder, "visits.csv"), VISITS);
  await write(folder, code);
  return { folder, table: path.join(folder, "t") };
}

test("deleted rows are gone, partitions keep their types and places, and a checkpoint stands for its commits", async () => {
  const { folder, table } = await tableAfter(`
    rows = visits.append_column("code", pa.array(["007", "a/b %", None, "007", "7", "7"])).select(["code", "day", "price"])
    deltalake.write_deltalake("t", rows, partition_by=["code", "day"])
    deltalake.DeltaTable("t").delete("price = 40")
    deltalake.DeltaTable("t").create_checkpoint()
    deltalake.DeltaTable("t").update({"price": "61"}, predicate="price = 60")`);
  const shown = (...words: string[]) => jsonOf(folder, "preview", "t", "--sort", "price", ...words);
  expect((await shown("--as-of", "0")).rowCount).toBe(6);
  for (const file of await glob("_delta_log/*0.json", { cwd: table, absolute: true })) rmSync(file);
  const { columns, rows, notes } = await shown();
  expect(columns).toEqual([
    { name: "code", type: "string" },
    { name: "day", type: "bigint" },
    { name: "price", type: "bigint" },
  ]);
  expect(rows.map(String)).toEqual(["007,1,10", "a/b %,1,20", ",2,30", "7,3,50", "7,3,61"]);
  expect(notes).toEqual(["Version 2 of the Delta table."]);
  expect((await shown("--as-of", "0")).error).toMatchObject({ code: "no-version" });
  expect((await jsonOf(folder, "preview", "t/code=007")).error).toMatchObject({ code: "table-format" });
});

test("a column that no file has yet is left to Spark, but completes from the log", async () => {
  const { table } = await tableAfter(`
    deltalake.write_deltalake("t", visits)
    deltalake.DeltaTable("t").alter.add_columns([deltalake.Field("seen", "timestamp")])`);
  expect([
    await needsSpark({ path: table }),
    await needsSpark({ path: table, options: { version: "0" } }),
  ]).toEqual([true, false]);
  expect((await describeColumns(table, {})).at(-1)).toEqual({
    name: "seen",
    type: "timestamp",
    kind: "time",
  });
});
