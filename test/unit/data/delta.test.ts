import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { readDeltaLog } from "../../../runner/data/delta/log.ts";
import { plainFiles } from "../../../runner/data/delta/plain.ts";

const schemaString = JSON.stringify({ type: "struct", fields: [{ name: "a", type: "long" }] });
const metaData = { schemaString, partitionColumns: [], configuration: {} };
const START = [{ metaData }, { add: { path: "a.parquet" } }];
const VECTOR = { pathOrInlineDv: "x", offset: 1 };

function tableOf(...commits: (object[] | string | undefined)[]) {
  const table = mkdtempSync(path.join(os.tmpdir(), "featureloom-delta-"));
  onTestFinished(() => rmSync(table, { recursive: true }));
  mkdirSync(path.join(table, "_delta_log"));
  writeFileSync(path.join(table, "a.parquet"), "");
  for (const [version, actions] of commits.entries()) {
    const text =
      typeof actions === "string" ? actions : actions?.map((it) => JSON.stringify(it)).join("\r\n");
    if (text)
      writeFileSync(path.join(table, "_delta_log", `${String(version).padStart(20, "0")}.json`), text);
  }
  return table;
}

test.for([
  [
    "deletion vectors",
    [{ add: { path: "a.parquet", deletionVector: VECTOR } }, { remove: { path: "a.parquet" } }],
  ],
  [
    "maps its columns",
    [{ metaData: { ...metaData, configuration: { "delta.columnMapping.mode": "name" } } }],
  ],
  ["uses typeWidening", [{ protocol: { readerFeatures: ["deletionVectors", "typeWidening"] } }]],
  ["lie elsewhere", [{ add: { path: "s3://bucket/b.parquet" } }]],
  ["VACUUM", [{ add: { path: "b.parquet" } }]],
] as const)("its files are not shown as they lie: %s", async ([reason, actions]) => {
  const table = tableOf(START, [...actions]);
  await expect(plainFiles(table, await readDeltaLog(table))).rejects.toThrow(reason);
  expect(await plainFiles(table, await readDeltaLog(table, "0"))).toHaveLength(1);
});

test("a log with a gap or a torn commit gives no rows at all", async () => {
  await expect(readDeltaLog(tableOf(START, undefined, START))).rejects.toThrow("Only Spark");
  await expect(readDeltaLog(tableOf(START, '{"remove": {"pa'))).rejects.toThrow(/1\.json is damaged/);
});
