// A dataset's Parquet copy in the store, and beside it what the conversion found.
import { existsSync } from "node:fs";
import { mkdir, utimes } from "node:fs/promises";
import path from "node:path";
import * as z from "zod";
import { listDataFiles } from "../../data/files.ts";
import type { DatasetOptions } from "../../data/formats/formats.ts";
import type { Imported } from "../../data/conversion.ts";
import { readJson, writeJson } from "../store/files.ts";

const byColumn = z.record(z.string(), z.string()).default({});
const aboutSchema = z.object({
  format: z.literal(1),
  notes: z.array(z.string()),
  spellings: byColumn,
  misfits: byColumn,
});

/** The findings are written last, and a copy is no use without them. */
export function isCopied(copy: string): boolean {
  return existsSync(copy) && existsSync(`${copy}.json`);
}

/** The store is pruned by this time. */
export async function markAsUsed(copy: string): Promise<void> {
  const now = new Date();
  await utimes(`${copy}.json`, now, now).catch(() => undefined);
}

export async function makeCopy(
  origin: string,
  options: DatasetOptions,
  copy: string,
  signal?: AbortSignal,
): Promise<Imported> {
  // DuckDB is loaded only when there is something to convert.
  const { importDataset } = await import("../../data/import.ts");
  await mkdir(path.dirname(copy), { recursive: true });
  const imported = await importDataset(await listDataFiles(origin), options, copy, signal);
  await writeJson(`${copy}.json`, { format: 1, ...imported });
  return imported;
}

export async function aboutCopy(copy: string | undefined): Promise<Imported> {
  const found = copy === undefined ? undefined : await readJson(`${copy}.json`, aboutSchema);
  return found ?? { notes: [], spellings: {}, misfits: {} };
}
