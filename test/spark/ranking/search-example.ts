import { cpSync } from "node:fs";
import { initProject } from "../../../runner/operations/init.ts";
import type { Sample } from "../sample.ts";

/** Replaces the sample's project with what `init --example search` writes. */
export async function copySearchExample(sample: Sample): Promise<void> {
  const { root } = await initProject({ dir: sample.path(".copy"), example: "search" });
  cpSync(root, sample.root, { recursive: true });
}
