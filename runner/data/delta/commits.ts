// Which files of a Delta table's log make up a version.
import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import { Failure } from "../../base/errors.ts";
import { NeedsSpark } from "../formats/formats.ts";
import { DELTA_LOG } from "../table-formats.ts";

const COMMIT = /^(\d{20})\.json$/;
const CHECKPOINT = /^(\d{20})\.checkpoint(?:\.\d{10}\.(\d{10}))?\.parquet$/;

export interface Commit {
  version: number;
  /** Differs from that of a table which was made anew, and has come to the same version. */
  state: string;
}

/** The version that was asked for, or the latest. Undefined if the log does not have it. */
export async function findCommit(table: string, asked?: string): Promise<Commit | undefined> {
  const names = (await namesOf(table)).filter((name) => COMMIT.test(name));
  const name = asked === undefined ? names.at(-1) : names.find((it) => parseInt(it) === Number(asked));
  if (name === undefined) return undefined;
  const { size, mtimeMs } = await stat(join(table, DELTA_LOG, name));
  return { version: parseInt(name), state: `${parseInt(name)} ${size} ${mtimeMs}` };
}

/** The parts of the last whole checkpoint up to the version, and the commits after that. */
export async function logFiles(
  table: string,
  version: number,
): Promise<{ checkpoint: string[]; commits: string[] }> {
  const names = (await namesOf(table)).filter((name) => parseInt(name) <= version);
  const checkpoints = new Map<string, string[]>();
  for (const [name, at = "", parts = "1"] of names
    .map((it) => CHECKPOINT.exec(it))
    .filter((it) => it !== null)) {
    const key = `${at} ${Number(parts)}`;
    checkpoints.set(key, [...(checkpoints.get(key) ?? []), name]);
  }
  const [, checkpoint = []] = [...checkpoints].findLast(([key, it]) => key.endsWith(` ${it.length}`)) ?? [];
  const start = checkpoint[0] === undefined ? -1 : parseInt(checkpoint[0]);
  const commits = names.filter((name) => COMMIT.test(name) && parseInt(name) > start);
  if (commits.length !== version - start) throw new NeedsSpark(table, "its log has no plain checkpoint");
  const inLog = (name: string): string => join(table, DELTA_LOG, name);
  return { checkpoint: checkpoint.map(inLog), commits: commits.map(inLog) };
}

export function missingVersion(table: string, asked: string | undefined): Failure {
  if (asked === undefined)
    return new Failure("no-data", `There is no Delta table at ${table}. Check the path.`);
  return new Failure(
    "no-version",
    `${table} has no version ${asked}: it was never made, or has been cleaned up. Name another, or none for the latest.`,
  );
}

async function namesOf(table: string): Promise<string[]> {
  return (await readdir(join(table, DELTA_LOG)).catch(() => [])).sort();
}
