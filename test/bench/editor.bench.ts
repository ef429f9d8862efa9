import assert from "node:assert/strict";
import { mkdir, mkdtemp, realpath, rm } from "node:fs/promises";
import os from "node:os";
import path from "node:path";
import { launchBrowser } from "../editor/rig/browser.ts";
import { runInHost } from "../editor/rig/host-suite.ts";
import { writeFiles, writeShopProject } from "../editor/rig/shop-project.ts";
import { type Benchmark, median } from "./measure.ts";

const [FILES, PER_FILE, ROUNDS] = [50, 10, 3];
const LINES = {
  activation: "Extension activation",
  actions: "Run, Preview and Evaluate lenses, in a project of 500 extractors",
  states: "The same lenses with each extractor's state",
};

function extractorFiles() {
  const extractor = (name: string) =>
    `def ${name}(raw_data: DataFrame) -> Column:\n    return F.log1p("price") / F.col("pages")\n`;
  const file = (group: number) =>
    Array.from({ length: PER_FILE }, (_, index) => extractor(`f_${group}_${index}`)).join("\n\n");
  return Object.fromEntries(
    Array.from({ length: FILES }, (_, group) => [`features/group_${group}.py`, file(group)]),
  );
}

/** Timed inside the extension host of a real editor, which starts afresh for each round. */
export const benchmark: Benchmark = async (report) => {
  const scratch = await realpath(await mkdtemp(path.join(os.tmpdir(), "featureloom-bench-")));
  const browser = await launchBrowser();
  try {
    await writeShopProject(path.join(scratch, "project"));
    await writeFiles(path.join(scratch, "project"), extractorFiles());
    await mkdir(path.join(scratch, "empty"));
    const rounds = [];
    while (rounds.length < ROUNDS) {
      const round = await runInHost({ browser, scratch }, "timing.ts", path.join(scratch, "empty"));
      assert.deepEqual(
        [round.wasActive, round.loadedDuckDb, round.titles.length],
        [false, false, 4 * PER_FILE],
      );
      rounds.push(round);
    }
    for (const [key, what] of Object.entries(LINES)) {
      report({
        what,
        goal: "0.1 s",
        measured: { seconds: median(rounds.map((round) => round[key])), peakMegabytes: 0 },
      });
    }
  } finally {
    await browser.close();
    await rm(scratch, { recursive: true, force: true, maxRetries: 5 });
  }
};
