// What a local store can do without: cache entries, and copies of datasets.
import { randomBytes } from "node:crypto";
import { mkdir, rm, stat } from "node:fs/promises";
import path from "node:path";
import { glob } from "tinyglobby";
import { rename } from "../../base/system/rename.ts";
import { children } from "./files.ts";
import { filesUnder } from "./fingerprints.ts";

/** The store may be a folder that holds the user's own files too. */
const OURS =
  /^(entries\/.+\/(\d{8}T\d{12}-[\da-f]{8}|[\da-f]{16})|imports\/([\da-f]{32}\.parquet.*|\.featureloom-\w+))$/;

/** Relative to the store. */
export async function cachedItems(store: string): Promise<string[]> {
  const entries = await glob("entries/*/*/*", {
    cwd: store,
    onlyDirectories: true,
    expandDirectories: false,
  });
  const imports = (await children(path.join(store, "imports"))).map((name) => `imports/${name}`);
  return [...entries.map((entry) => entry.replace(/\/$/, "")), ...imports].filter((name) => OURS.test(name));
}

export async function sizeOf(store: string, item: string): Promise<number> {
  return (await filesUnder(path.join(store, item))).reduce((sum, { size }) => sum + size, 0);
}

/** The file that is written last, and touched at each use. */
function sealOf(item: string): string {
  return item.startsWith("entries/") ? `${item}/manifest.json` : `${item.replace(/\.json$/, "")}.json`;
}

/** In milliseconds since 1970. Undefined for an item that is unfinished. */
export async function lastUse(store: string, item: string): Promise<number | undefined> {
  return (await stat(path.join(store, sealOf(item))).catch(() => undefined))?.mtimeMs;
}

/** It is moved away first, so that a run which has just begun finds all of its files or none. */
export async function removeItem(store: string, item: string): Promise<void> {
  const bin = path.join(store, "entries", "scratch", "run", randomBytes(8).toString("hex"));
  await mkdir(path.dirname(bin), { recursive: true });
  await rename(path.join(store, item), bin);
  await rm(bin, { recursive: true, force: true });
}
