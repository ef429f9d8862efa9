import { randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import * as z from "zod";
import { UsageError } from "../../base/errors.ts";
import { suggest } from "../../base/names.ts";
import type { Project } from "../file/project.ts";
import { children, readJson, writeJson } from "../store/files.ts";
import { ticketFile } from "../store/tickets.ts";
import { isRunning } from "../../base/system/processes.ts";

export const RUN_FORMAT = 1;

// Loose, so that a record keeps the keys that a later release added.
const runRecordSchema = z.looseObject({
  format: z.literal(RUN_FORMAT),
  id: z.string(),
  command: z.string(),
  /** The call as a person would type it, such as `evaluate delays --add weather`. */
  title: z.string(),
  experiment: z.string().nullable(),
  target: z.string(),
  /** `interrupted`: its process died before it could say how it ended. */
  status: z.enum(["running", "succeeded", "failed", "cancelled", "interrupted"]),
  started: z.iso.datetime(),
  finished: z.iso.datetime().nullable(),
  process: z.object({ host: z.string(), pid: z.int() }),
  /** Still `running` on a cluster, with no process here that follows it. */
  detached: z.boolean().optional(),
  /** What was asked for, with the project file's defaults filled in. */
  config: z.record(z.string(), z.unknown()),
  warnings: z.array(z.object({ code: z.string(), message: z.string() })),
  error: z
    .object({
      code: z.string(),
      message: z.string(),
      file: z.string().optional(),
      line: z.int().optional(),
      extractor: z.string().optional(),
    })
    .nullable(),
  /** What the command printed with `--json`. */
  result: z.unknown(),
  /** Entries, relative to the store, that `clean` must leave because this run's model needs them. */
  keeps: z.array(z.string()),
});

export type RunRecord = z.infer<typeof runRecordSchema>;
type Store = Pick<Project, "localStore">;

/** Ids sort by time, and two runs that start together still differ. */
export function newRunId(started: Date): string {
  const stamp = started.toISOString().replace(/\D/g, "");
  return `${stamp.slice(0, 8)}-${stamp.slice(8, 14)}-${stamp.slice(14)}${randomBytes(2).toString("hex")}`;
}

export function runFolder({ localStore }: Store, id: string): string {
  return path.join(localStore, "runs", id);
}

export function runLogPath(project: Store, id: string): string {
  return path.join(runFolder(project, id), "log.txt");
}

export function saveRun(project: Store, record: RunRecord): Promise<void> {
  return writeJson(path.join(runFolder(project, record.id), "run.json"), record);
}

/** The latest runs, newest first. A damaged record is left out, and left alone. */
export async function listRuns(project: Store, limit = Infinity): Promise<RunRecord[]> {
  const records: RunRecord[] = [];
  for (const id of (await runIds(project)).reverse()) {
    if (records.length >= limit) break;
    const record = await loadRun(project, id);
    if (record) records.push(record);
  }
  return records;
}

/** `id` may be the end of an id, if only one run's id ends so. */
export async function readRun(project: Store, id: string): Promise<RunRecord> {
  const ids = await runIds(project);
  const [match, ...others] = ids.filter((known) => known.endsWith(id));
  if (match === undefined || others.length > 0) {
    throw new UsageError("unknown-run", `There is no one run "${id}". ${suggest(id, ids.reverse())}`);
  }
  const record = await loadRun(project, match);
  if (record) return record;
  const cause = "is damaged, or was written by a later Featureloom. Update Featureloom, or repeat the run";
  throw new UsageError("damaged-run", `The record in ${runFolder(project, match)} ${cause}.`);
}

export function runIds({ localStore }: Store): Promise<string[]> {
  return children(path.join(localStore, "runs"));
}

export async function loadRun(project: Store, id: string): Promise<RunRecord | undefined> {
  const record = await readJson(path.join(runFolder(project, id), "run.json"), runRecordSchema);
  if (record?.status !== "running" || !hasDied(record.process)) return record;
  return existsSync(ticketFile(project, id))
    ? { ...record, detached: true }
    : { ...record, status: "interrupted" };
}

function hasDied({ host, pid }: RunRecord["process"]): boolean {
  return host === os.hostname() && !isRunning(pid);
}
