// Runs in cluster mode outlive the editor and the terminal. These operations find them again.
import * as z from "zod";
import { DatasetNeeded } from "../contract/events.ts";
import { answerSchema } from "../contract/stored.ts";
import { Cancelled, Failure, UsageError } from "../base/errors.ts";
import { withTarget, type Project } from "../project/file/project.ts";
import { listRuns, readRun, type RunRecord } from "../project/runs/records.ts";
import { storedTraining } from "../project/runs/stored-results.ts";
import type { Context } from "./context.ts";
import { carriedOut, type Reported } from "./run.ts";

/** The runs that were left running on a cluster and that nobody follows, newest first. They may have ended since. */
export async function detachedRuns(project: Project): Promise<RunRecord[]> {
  return (await listRuns(project)).filter(({ detached }) => detached);
}

/** Follows a detached run to its end, and completes its record. The context's signal kills its application. */
export async function attachRun(context: Context, id: string): Promise<Reported<object>> {
  const record = await readRun(context.project, id);
  if (!record.detached) {
    const state =
      record.status === "running" ? "is being followed by another process" : `has ended: ${record.status}`;
    throw new UsageError("not-detached", `The run ${record.id} ${state}.`);
  }
  const project = withTarget(context.project, record.target);
  return carriedOut({ ...context, project }, record, async (run) => {
    const answer = await run.session
      .onCluster(project, run, (batch) => batch.attach(record.id))
      .catch(explainMissingDataset);
    const seen = answerSchema.safeParse(answer).data?.snapshots ?? [];
    for (const snapshot of seen) run.snapshots.set(snapshot.dataset, snapshot);
    const value = z.object({ value: z.looseObject({}) }).safeParse(answer).data?.value;
    run.keeps.push(...(storedTraining({ result: value })?.keeps ?? []));
    return { ...(record.experiment !== null && { experiment: record.experiment }), ...value };
  });
}

/** Only the process that made the request can send a dataset and go on. */
function explainMissingDataset(error: unknown): never {
  if (!(error instanceof DatasetNeeded)) throw error;
  throw new Failure(
    "local-input",
    `An extractor read the dataset "${error.dataset}", which is not on the cluster yet. Run it again and stay ` +
      `attached, or write \`dataset("${error.dataset}")\` in the extractor's own file, so that it is sent ahead.`,
  );
}

/** Kills a detached run's application. */
export async function stopRun(context: Context, id: string): Promise<void> {
  await attachRun({ ...context, signal: AbortSignal.abort() }, id).catch((error: unknown) => {
    if (!(error instanceof Cancelled)) throw error;
  });
}
