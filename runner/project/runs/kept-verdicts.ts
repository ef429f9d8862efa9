// The latest verdict on each extractor, kept with all that it depends on.
import { existsSync } from "node:fs";
import path from "node:path";
import * as z from "zod";
import { evaluationSchema } from "../../contract/results.ts";
import { inputSchema } from "../../contract/stored.ts";
import type { Project } from "../file/project.ts";
import { readJson, writeJson } from "../store/files.ts";
import { digestOf } from "../store/fingerprints.ts";
import { runFolder } from "./records.ts";

const { verdict, metric, delta, leaks } = evaluationSchema.shape;

const keptVerdictSchema = z.object({
  format: z.literal(1),
  found: z.object({
    verdict: verdict.unwrap(),
    metric,
    delta,
    leaks,
    run: z.string(),
    experiment: z.string(),
  }),
  /** A digest of what the project file asked. */
  question: z.string(),
  /** What the formula or the model class listed, where the project file lists no features. */
  lists: z.object({ features: z.array(z.string()), auxiliaries: z.array(z.string()).optional() }).optional(),
  inputs: z.array(inputSchema),
});

export type KeptVerdict = z.infer<typeof keptVerdictSchema>;

export function keepVerdict(project: Project, extractor: string, kept: KeptVerdict): Promise<void> {
  return writeJson(fileOf(project, extractor, kept.found.experiment), kept);
}

/** A verdict is forgotten with its run. */
export async function keptVerdict(
  project: Project,
  extractor: string,
  experiment: string,
): Promise<KeptVerdict | undefined> {
  const kept = await readJson(fileOf(project, extractor, experiment), keptVerdictSchema);
  return kept && existsSync(runFolder(project, kept.found.run)) ? kept : undefined;
}

function fileOf({ localStore, target }: Project, extractor: string, experiment: string): string {
  return path.join(localStore, "verdicts", `${digestOf([extractor, experiment, target.name])}.json`);
}
