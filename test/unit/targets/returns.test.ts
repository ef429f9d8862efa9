import { cp } from "node:fs/promises";
import { readdirSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import type { Cluster } from "../../../runner/spark/targets/yarn/cluster.ts";
import { bringBack, returnsFor } from "../../../runner/spark/targets/carrying/outputs.ts";
import { folderWith } from "../data/saved-files.ts";
import { projectWith } from "./project.ts";

async function bringOutput(overwrite: boolean, present = "part-old", fails = false) {
  const [root, written] = [folderWith({ [`out/${present}`]: "" }), folderWith({ "part-new": "" })];
  const download = async (_: string, local: string) => {
    await cp(written, local, { recursive: true });
    if (fails) throw new Error("The connection broke.");
  };
  const cluster = { download, remove: async () => undefined } as unknown as Cluster;
  const out = path.join(root, "out");
  const returns = returnsFor(projectWith({ type: "yarn" }, { root }), { out, overwrite });
  const result = await bringBack(cluster, { out: returns.out?.remote }, returns, {}).catch(String);
  return { result, out, files: readdirSync(out), beside: readdirSync(root) };
}

test("an output from a cluster replaces the old one when that was asked for, and is never mixed with it", async () => {
  const { result, out, files } = await bringOutput(true);
  expect([result, files]).toEqual([{ out }, ["part-new"]]);
});

test("a folder that appeared while the cluster worked is left alone", async () => {
  const { result, files } = await bringOutput(false);
  expect([result, files]).toEqual([expect.stringContaining("exists already"), ["part-old"]]);
});

test("a download that breaks off leaves the old output, and nothing beside it", async () => {
  expect(await bringOutput(true, "part-old", true)).toMatchObject({ files: ["part-old"], beside: ["out"] });
});

test("a folder of the user's own files is not overwritten, though the driver never sees it", async () => {
  const { result, files } = await bringOutput(true, "thesis.tex");
  expect([result, files]).toEqual([expect.stringContaining("holds thesis.tex"), ["thesis.tex"]]);
});
