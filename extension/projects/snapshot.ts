import { type Problem, toFailure } from "../../runner/base/errors.ts";
import type { ListedExtractor } from "../../runner/operations/list.ts";
import type { Project } from "../../runner/project/file/project.ts";
import type { KeptLeak } from "../../runner/project/runs/kept-leaks.ts";
import { listRuns, type RunRecord } from "../../runner/project/runs/records.ts";

const RUNS_SHOWN = 100;

/** What is known of a project without Spark. With a `problem`, it is what could be read before that. */
export interface Snapshot {
  project?: Project;
  problem?: Problem;
  extractors: ListedExtractor[];
  leaks: KeptLeak[];
  /** Newest first. */
  runs: RunRecord[];
}

export async function takeSnapshot(
  { open, forHistory }: Record<"open" | "forHistory", () => Promise<Project>>,
  chosen: (project: Project, extractor: string) => string | undefined,
): Promise<Snapshot> {
  const snapshot: Snapshot = { extractors: [], leaks: [], runs: [] };
  try {
    snapshot.runs = await listRuns(await forHistory(), RUNS_SHOWN);
    const project = (snapshot.project = await open());
    const { keptLeaks } = await import("../../runner/project/runs/kept-leaks.ts");
    snapshot.leaks = await keptLeaks(project);
    const { listExtractors } = await import("../../runner/operations/list.ts");
    snapshot.extractors = await listExtractors(project, (extractor) => chosen(project, extractor));
  } catch (error) {
    snapshot.problem = toFailure(error).problem;
  }
  return snapshot;
}
