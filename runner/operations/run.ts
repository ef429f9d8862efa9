import os from "node:os";
import type { Snapshot } from "../contract/stored.ts";
import type { ShownWarning } from "../contract/warning-results.ts";
import { Cancelled, Detached, toFailure } from "../base/errors.ts";
import { RunLog } from "../project/runs/log.ts";
import { newRunId, RUN_FORMAT, runLogPath, saveRun, type RunRecord } from "../project/runs/records.ts";
import { createStore } from "../project/store/files.ts";
import { importantAmong, triageFile } from "../side-tools/triage/triage.ts";
import type { Context } from "./context.ts";
import { prune } from "./pruning.ts";
import { track } from "./tracking.ts";

/** A context whose warnings and log go into a run's record. */
export interface Run extends Context {
  id: string;
  /** Entries, relative to the store, that `clean` must leave. */
  keeps: string[];
  /** By dataset, for those that are tables. */
  snapshots: Map<string, Snapshot>;
}

export type Reported<T> = T & { run: string; warnings: ShownWarning[]; snapshots?: Snapshot[] };

/** Does the work as one run of the project's history, however it ends. */
export function recorded<T extends object>(
  context: Context,
  about: Pick<RunRecord, "command" | "title" | "experiment" | "config">,
  work: (run: Run) => Promise<T>,
): Promise<Reported<T>> {
  const { sample, target } = context.project;
  const title = sample === undefined ? about.title : `${about.title} --sample ${sample}`;
  return carriedOut(context, newRecord({ ...about, title }, target.name), work);
}

/** Does the work of a run that may have been begun by another process. */
export async function carriedOut<T extends object>(
  context: Context,
  begun: RunRecord,
  work: (run: Run) => Promise<T>,
): Promise<Reported<T>> {
  const { project } = context;
  const record = { ...begun, process: thisProcess(), detached: undefined };
  const { id, warnings, keeps } = record;
  const finish = (ending: Partial<RunRecord>): Promise<void> =>
    saveRun(project, { ...record, finished: new Date().toISOString(), ...ending });
  await createStore(project.localStore);
  await saveRun(project, record);
  const log = new RunLog(runLogPath(project, id));
  context.onRun?.(id);
  try {
    const run = { ...listening(context, warnings, log), id, keeps, snapshots: new Map<string, Snapshot>() };
    const value = await work(run);
    const snapshots = [...run.snapshots.values()];
    const result = { run: id, ...value, ...(snapshots.length > 0 && { snapshots }), warnings };
    if (snapshots.length > 0) context.onSnapshots?.(snapshots);
    const ending = { status: "succeeded", result, finished: new Date().toISOString() } as const;
    await finish(ending);
    const said = warnings.length;
    await track(run, { ...record, ...ending });
    if (warnings.length > said) await finish(ending);
    // It gives way to a run that is still going, and the next one tries again.
    await prune(project, Date.parse(record.started)).catch((error: unknown) =>
      log.write(`The cache was not pruned: ${toFailure(error).message}\n`),
    );
    return result;
  } catch (error) {
    const failure = Object.assign(toFailure(error), { run: id, log: runLogPath(project, id) });
    log.write(`${failure.cause instanceof Error ? failure.cause.stack : failure.message}\n`);
    const status = failure instanceof Cancelled ? "cancelled" : "failed";
    const ending: Partial<RunRecord> =
      failure instanceof Detached
        ? { finished: null, detached: true }
        : { status, error: failure.problem, result: failure.partial ?? null };
    // The run's own failure matters more than a failure to record it.
    await finish(ending).catch(() => undefined);
    log.close();
    if (ending.status === "failed")
      failure.findings = await triageFile(failure.log).then(importantAmong, () => []);
    throw failure;
  } finally {
    log.close();
  }
}

function newRecord(about: Parameters<typeof recorded>[1], target: string): RunRecord {
  const started = new Date();
  return {
    format: RUN_FORMAT,
    id: newRunId(started),
    ...about,
    target,
    status: "running",
    started: started.toISOString(),
    finished: null,
    process: thisProcess(),
    warnings: [],
    error: null,
    result: null,
    keeps: [],
  };
}

function thisProcess(): RunRecord["process"] {
  return { host: os.hostname(), pid: process.pid };
}

function listening(context: Context, warnings: ShownWarning[], log: RunLog): Context {
  return {
    ...context,
    onLog(text) {
      log.write(text);
      context.onLog?.(text);
    },
    onEvent(event) {
      if (event.type === "warning") {
        if (warnings.some(({ message }) => message === event.message)) return;
        warnings.push({ code: event.code, message: event.message });
      }
      context.onEvent?.(event);
    },
  };
}
