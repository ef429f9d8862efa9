// Keeps the cache within `cache_limit`, beside what models need.
import { stat } from "node:fs/promises";
import path from "node:path";
import * as z from "zod";
import type { Project } from "../project/file/project.ts";
import { bytesOf } from "../project/file/sizes.ts";
import { neededByModels } from "../project/runs/needed-by-models.ts";
import { cachedItems, lastUse, removeItem, sizeOf } from "../project/store/cached.ts";
import { readJson, writeJson } from "../project/store/files.ts";

/** Going well below the limit spares the next runs the reading of every record. */
const PRUNED_TO = 0.8;
/** Some file systems keep times only to two seconds. */
const CLOCK_MS = 2_000;
const DAY_MS = 24 * 3_600_000;

/** A finished item never changes, so each is measured once. */
const ledgerSchema = z.object({
  format: z.literal(1),
  sizes: z.record(z.string(), z.number()),
  /** What models needed when last asked. It only decides when to ask again. */
  needed: z.array(z.string()),
});

/** Spares all that was used from the time `since` on. */
export async function prune(project: Project, since: number): Promise<void> {
  const [store, limit] = [project.localStore, bytesOf(project.cache_limit)];
  const file = path.join(store, "sizes.json");
  const ledger = await readJson(file, ledgerSchema);
  const sizes = new Map<string, number>();
  for (const item of await cachedItems(store)) {
    sizes.set(item, ledger?.sizes[item] ?? (await sizeOf(store, item)));
  }
  let needed = new Set(ledger?.needed);
  const total = (): number =>
    [...sizes].reduce((sum, [item, size]) => sum + (needed.has(item) ? 0 : size), 0);
  // A run that is answered from an earlier one has marked nothing as used.
  const hasGrown = [...sizes.keys()].some((item) => ledger?.sizes[item] === undefined);
  if (hasGrown && total() > limit) {
    needed = new Set(await neededByModels(project));
    let excess = total() - limit * PRUNED_TO;
    for (const item of await longestUnused(store, [...sizes.keys()], since - CLOCK_MS)) {
      if (excess <= 0 || needed.has(item)) continue;
      // On Windows a file that the viewer shows cannot be moved.
      const isGone = await removeItem(store, item).then(
        () => true,
        () => false,
      );
      if (isGone) excess -= sizes.get(item) ?? 0;
    }
  }
  const finished: Record<string, number> = {};
  for (const [item, size] of sizes) {
    if (ledger?.sizes[item] !== undefined || (await lastUse(store, item))) finished[item] = size;
  }
  await writeJson(file, { format: 1, sizes: finished, needed: [...needed] });
}

/** What a killed run left unfinished comes first, once it is too old to be anybody's work. */
async function longestUnused(store: string, items: string[], before: number): Promise<string[]> {
  const timed = await Promise.all(
    items.map(async (item) => ({
      item,
      used: (await lastUse(store, item)) ?? (await abandoned(store, item)),
    })),
  );
  return timed
    .filter(({ used }) => used < before)
    .sort((a, b) => a.used - b.used)
    .map(({ item }) => item);
}

/** A shell or a preview keeps no record, and may be writing. */
async function abandoned(store: string, item: string): Promise<number> {
  const changed = (await stat(path.join(store, item)).catch(() => undefined))?.mtimeMs ?? Infinity;
  return changed < Date.now() - DAY_MS ? 0 : Infinity;
}
