import { setTimeout as sleep } from "node:timers/promises";
import { findCommit } from "../delta/commits.ts";
import { tableFormatOf } from "../table-formats.ts";
import { listDataFiles } from "../files.ts";
import { unfinishedWarning } from "../parquet/parts.ts";

const LEAST_PAUSE_MS = 700;
/** A large folder is looked at less often, so that watching takes a small share of the time. */
const PAUSE_PER_LOOK = 20;

/**
 * Calls `changed` once the files differ and have come to rest, until `signal` ends it. It polls, because
 * Spark overwrites a folder by deleting it, which ends a watch, and network mounts send no events.
 */
export async function watchData(paths: string[], changed: () => void, signal: AbortSignal): Promise<void> {
  const look = async (): Promise<string> => JSON.stringify(await Promise.all(paths.map(stateOf)));
  let reported = await look();
  let previous = reported;
  for (let pause = LEAST_PAUSE_MS; await sleep(pause, true, { signal }).catch(() => false);) {
    const started = Date.now();
    const current = await look();
    pause = Math.max(LEAST_PAUSE_MS, (Date.now() - started) * PAUSE_PER_LOOK);
    if (current === previous && current !== reported && !signal.aborted) {
      reported = current;
      changed();
    }
    previous = current;
  }
}

async function stateOf(path: string): Promise<unknown> {
  if (tableFormatOf(path) === "delta") return findCommit(path).catch(() => undefined);
  const files = await listDataFiles(path).catch(() => []);
  return [files, unfinishedWarning(path, files)];
}
