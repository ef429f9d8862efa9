import { readdir } from "node:fs/promises";
import path from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { watch } from "chokidar";
import { isRemote } from "../base/locations.ts";
import { listDataFiles } from "../data/files.ts";
import { tableFormatOf } from "../data/table-formats.ts";
import { extractorFolders } from "../project/extractors/discover.ts";
import { datasetLocation, type Project } from "../project/file/project.ts";
import { digestOf } from "../project/store/fingerprints.ts";

// An editor's save can arrive as several events.
const SETTLE_MS = 40;
const DATA_PAUSE_MS = 1000;
const LOGS = { delta: "_delta_log", iceberg: "metadata" };

/**
 * Runs `round` now and after each change to the project file, Python code or local data, until `signal` is aborted.
 * A save during a round aborts that round's signal. `round` reads the project with `open`, and must report
 * its own failures.
 */
export async function onEachSave(
  reopen: () => Promise<Project>,
  signal: AbortSignal,
  round: (signal: AbortSignal, open: () => Promise<Project>) => Promise<void>,
): Promise<void> {
  const project = await reopen();
  const folders = [project.root, ...extractorFolders(project)];
  const watcher = watch(folders, {
    ignoreInitial: true,
    ignorePermissionErrors: true,
    ignored: (file, stats) =>
      stats?.isFile()
        ? !/\.(py|conf)$/.test(file) && path.resolve(file) !== project.file
        : stats !== undefined && !folders.includes(path.resolve(file)) && isForeign(project, file),
  });
  let saved = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  watcher.on("all", (event) => {
    if (event.endsWith("Dir")) return;
    clearTimeout(timer);
    timer = setTimeout(() => saved.abort(), SETTLE_MS);
  });
  let latest = project;
  const done = new AbortController();
  const following = onChangedData(
    () => latest,
    done.signal,
    () => saved.abort(),
  );
  try {
    await new Promise<void>((resolve, reject) => watcher.once("ready", resolve).on("error", reject));
    while (!signal.aborted) {
      saved = new AbortController();
      const over = AbortSignal.any([signal, saved.signal]);
      await round(over, async () => (latest = await reopen()));
      if (!over.aborted) await new Promise((resolve) => over.addEventListener("abort", resolve));
    }
  } finally {
    clearTimeout(timer);
    done.abort();
    await Promise.all([watcher.close(), following]);
  }
}

/** Looks at intervals, since a glob's folder may hold any number of other files, a run's own output among them. */
async function onChangedData(latest: () => Project, signal: AbortSignal, changed: () => void): Promise<void> {
  let seen = new Map<string, string>();
  while (!signal.aborted) {
    const started = Date.now();
    const now = await localData(latest());
    if ([...now].some(([key, state]) => state !== (seen.get(key) ?? state))) changed();
    seen = now;
    const pause = Math.max(DATA_PAUSE_MS, 20 * (Date.now() - started));
    await delay(pause, undefined, { signal }).catch(() => undefined);
  }
}

/** The state of each dataset's files. A Delta or Iceberg table changes with its log. */
async function localData(project: Project): Promise<Map<string, string>> {
  const states = new Map<string, string>();
  for (const [name, { path: written = "" }] of Object.entries(project.datasets)) {
    // A new path comes with a save, which starts a round by itself.
    const key = `${name} ${written}`;
    try {
      const location = datasetLocation(project, name);
      if (isRemote(location)) continue;
      const format = tableFormatOf(location);
      states.set(
        key,
        digestOf(await (format ? readdir(path.join(location, LOGS[format])) : listDataFiles(location))),
      );
    } catch {
      // The round says what is wrong with it.
      states.set(key, "unreadable");
    }
  }
  return states;
}

function isForeign({ localStore }: Project, folder: string): boolean {
  return (
    path.resolve(folder) === localStore ||
    /^(\..+|node_modules|site-packages|__pycache__)$/.test(path.basename(folder))
  );
}
