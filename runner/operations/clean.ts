import { rm } from "node:fs/promises";
import path from "node:path";
import { UsageError } from "../base/errors.ts";
import { discoverExtractors } from "../project/extractors/discover.ts";
import { withTarget, type Project } from "../project/file/project.ts";
import { neededByModels } from "../project/runs/needed-by-models.ts";
import { cachedItems, sizeOf } from "../project/store/cached.ts";
import { likeOf, locateDataset } from "./request/dataset-sources.ts";
import { freshnessByExperiment } from "./list.ts";

export interface CleanOptions {
  /** Also remove what is still valid. */
  all?: boolean;
  dryRun?: boolean;
}

export interface Cleaned {
  /** Relative to the store. */
  removed: string[];
  bytes: number;
}

/** Removes cached results that no experiment can use. Runs, models and what models need always stay. */
export async function clean(project: Project, { all, dryRun }: CleanOptions = {}): Promise<Cleaned> {
  const cwd = project.localStore;
  // Listed first, so that nothing is removed which a run that starts meanwhile writes.
  const cached = await cachedItems(cwd);
  const entries = cached.filter((item) => item.startsWith("entries/"));
  const kept = new Set((await neededByModels(project)).map((item) => path.join(cwd, item)));
  for (const sharer of all ? [] : sharersOfStore(project)) {
    for (const location of await stillValid(sharer, entries)) kept.add(location);
  }
  const removed = cached.filter((name) => !kept.has(path.join(cwd, name.replace(/\.json$/, "")))).sort();
  let bytes = 0;
  for (const name of removed) {
    bytes += await sizeOf(cwd, name);
    if (!dryRun) await rm(path.join(cwd, name), { recursive: true, force: true });
  }
  return { removed, bytes };
}

/** The project on each target that uses this folder, since each has results of its own in it. */
function sharersOfStore(project: Project): Project[] {
  return Object.keys(project.targets)
    .flatMap((name) => {
      try {
        return withTarget(project, name);
      } catch (error) {
        // A target that lacks a variable, such as its token, cannot be run from here.
        if (error instanceof UsageError) return [];
        throw error;
      }
    })
    .filter(({ localStore }) => localStore === project.localStore);
}

async function stillValid(project: Project, entries: string[]): Promise<string[]> {
  const keys = new Set(entries.map((entry) => entry.split("/").slice(1, 3).join("/")));
  const valid: (string | undefined)[] = [];
  for (const freshness of (
    await freshnessByExperiment(project, await discoverExtractors(project))
  ).values()) {
    for (const key of keys) valid.push((await freshness.find(key))?.folder);
  }
  for (const name of Object.keys(project.datasets)) {
    const likes = Object.values(project.experiments).map((experiment) => likeOf(experiment, name));
    for (const like of new Set([undefined, ...likes]))
      valid.push((await locateDataset(project, name, like)).copy);
  }
  return valid.filter((location) => location !== undefined);
}
