// Which extractors are known to be broken, going by the latest runs.
import { stat } from "node:fs/promises";
import path from "node:path";
import * as z from "zod";
import type { Extractor } from "../extractors/discover.ts";
import type { Project } from "../file/project.ts";
import { listRuns } from "./records.ts";

const RUNS_SEARCHED = 50;

const computedSchema = z.object({ extractors: z.array(z.object({ name: z.string() })) });

export interface StandingFailure {
  run: string;
  message: string;
}

/** By name: those in whose own code a run has failed, unless that was edited or has succeeded since. */
export async function standingFailures(
  project: Project,
  extractors: readonly Extractor[],
): Promise<Map<string, StandingFailure>> {
  const failures = new Map<string, StandingFailure>();
  for (const { id, status, started, target, error, result } of (
    await listRuns(project, RUNS_SEARCHED)
  ).reverse()) {
    if (target !== project.target.name) continue;
    for (const { name } of computedSchema.safeParse(result).data?.extractors ?? []) failures.delete(name);
    const broken =
      extractors.find(({ name }) => name === error?.extractor) ??
      extractors.find(({ file, line }) => file === error?.file && line === error.line);
    if (status !== "failed" || !error || !broken) continue;
    const isUnchanged = async (file: string): Promise<boolean> => {
      const found = await stat(path.resolve(project.root, file)).catch(() => undefined);
      return found !== undefined && Math.floor(found.mtimeMs) <= Date.parse(started);
    };
    if ((await isUnchanged(broken.file)) && (await isUnchanged(error.file ?? broken.file)))
      failures.set(broken.name, { run: id, message: error.message });
  }
  return failures;
}
