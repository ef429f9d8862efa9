import { rename } from "node:fs/promises";
import { dirname, join } from "node:path";
import { Failure } from "../errors.ts";
import { Database } from "./database.ts";
import type { DataFile } from "./files.ts";
import { detectFormat, type DatasetOptions } from "./format.ts";
import { importDelimited } from "./text/import-delimited.ts";
import { importJson } from "./text/import-json.ts";
import { encodingNotes } from "./text/notes.ts";
import { prepareText, type TextSource } from "./text/source.ts";

export type { DatasetOptions } from "./format.ts";

/**
 * Converts text files to one Parquet file, in file order and in types that Spark reads. The viewer
 * shows the same conversion, so both see one table. `outFile` appears whole or not at all.
 */
export async function importDataset(
  files: DataFile[],
  options: DatasetOptions,
  outFile: string,
  signal?: AbortSignal,
): Promise<{ notes: string[] }> {
  const database = await Database.open(dirname(outFile));
  try {
    const draft = join(database.scratch, "table.parquet");
    const notes = await convert(database, { files, options, outFile: draft, signal });
    await rename(draft, outFile);
    return { notes };
  } finally {
    await database.close();
  }
}

export interface Conversion {
  files: DataFile[];
  options: DatasetOptions;
  outFile: string;
  /** Converts only the start of each file. */
  sampleOnly?: boolean;
  signal?: AbortSignal;
}

/** Does the work of `importDataset` in a database that is open already. */
export async function convert(database: Database, conversion: Conversion): Promise<string[]> {
  const { files, options, outFile, sampleOnly, signal } = conversion;
  const format = await detectFormat(files, options.format);
  if (format === "parquet" || format === "arrow") {
    throw new Failure("unreadable-data", `${files[0]?.path ?? "The dataset"} is ${format}, not text.`);
  }
  const sources: TextSource[] = [];
  for (const file of files) {
    sources.push(
      await prepareText(file, { encoding: options.encoding, scratch: database.scratch, sampleOnly, signal }),
    );
  }
  const importer = format === "json" ? importJson : importDelimited;
  return [
    ...encodingNotes(sources, options),
    ...(await importer({ database, sources, options, outFile, signal })),
  ];
}
