import { cp } from "node:fs/promises";
import { readdirSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import type { Cluster } from "../../../runner/targets/yarn/cluster.ts";
import { bringBack, returnsFor } from "../../../runner/targets/yarn/outputs.ts";
import { folderWith } from "../data/saved-files.ts";
import { projectWith } from "./project.ts";

async function bringOutput(overwrite: boolean) {
  const [root, written] = [folderWith({ "out/old-part": "" }), folderWith({ "new-part": "" })];
  const download = (_: string, local: string) => cp(written, local, { recursive: true });
  const cluster = { download, remove: async () => undefined } as unknown as Cluster;
  const out = path.join(root, "out");
  const returns = returnsFor(projectWith({ type: "yarn" }, { root }), { out, overwrite });
  const result = await bringBack(cluster, { out: returns.out?.remote }, returns, {}).catch(String);
  return { result, out, files: readdirSync(out) };
}

test("an output from a cluster replaces the old one when that was asked for, and is never mixed with it", async () => {
  const { result, out, files } = await bringOutput(true);
  expect([result, files]).toEqual([{ out }, ["new-part"]]);
});

test("a folder that appeared while the cluster worked is left alone", async () => {
  const { result, files } = await bringOutput(false);
  expect([result, files]).toEqual([expect.stringContaining("exists already"), ["old-part"]]);
});
