import { randomUUID } from "node:crypto";
import { stat } from "node:fs/promises";
import { join } from "node:path";
import { UsageError } from "../../errors.ts";
import { isRemote } from "../../project/locations.ts";
import { Database, EngineMissing } from "../database.ts";
import { listDataFiles, type DataFile } from "../files.ts";
import { detectFormat, type DatasetOptions } from "../format.ts";
import { convertText } from "../import.ts";
import { readPart, readParts, unfinishedWarning, type Part } from "../parquet/parts.ts";
import { PlainReader } from "../parquet/plain-reader.ts";
import { rewriteAsParquet, type RowStream } from "../parquet/rewrite.ts";
import { EngineTable } from "./engine-table.ts";
import { featureSource } from "./features.ts";
import { parquetSource } from "./parquet-source.ts";
import { plainTable } from "./plain-table.ts";
import { confine, explain } from "./sandbox.ts";
import type { Provenance, Table, TableSpec } from "./table.ts";

/** Opens Parquet where it lies. Any other format is first converted to a temporary Parquet file. */
export async function openTable(
  { path, options = {}, features }: TableSpec,
  signal?: AbortSignal,
): Promise<Table> {
  if (isRemote(path)) {
    throw new UsageError(
      "remote-data",
      `${path} is not on this machine. Copy it here, for example with \`hdfs dfs -get\`, and open the copy.`,
    );
  }
  const files = await listDataFiles(path);
  const format = await detectFormat(files, options.format);
  const unfinished = unfinishedWarning(path, files);
  const provenance: Provenance = {
    format,
    files,
    notes: [],
    warnings: unfinished ? [{ code: "half-written", message: unfinished }] : [],
  };
  const readFooters = async (some: DataFile[]): Promise<Part[]> => {
    const { parts, warnings } = await readParts(some);
    provenance.warnings.push(...warnings.map((message) => ({ code: "half-written", message })));
    return parts;
  };
  const stored = format === "parquet" ? await readFooters(files) : undefined;

  if (new Set(stored?.map(({ signature }) => signature)).size > 1) {
    const message =
      "The files' schemas differ. Columns are united by name, in a type that suits all, and are null where a file lacks them.";
    provenance.warnings.push({ code: "mixed-schemas", message });
  }

  let database: Database;
  try {
    database = await Database.open();
  } catch (error) {
    if (!(error instanceof EngineMissing) || !stored || features) throw error;
    provenance.warnings.push({
      code: "engine-missing",
      message: `Sorting, filters, summaries and SQL are off. ${error.message}`,
    });
    return plainTable(stored, provenance, error);
  }

  try {
    const converter = new Converter(database, signal);
    const parts = stored
      ? await converter.readable(stored)
      : await converter.fromOtherFormat(provenance, options);
    const outputs = await Promise.all(
      (features ?? []).map(async (folder) => readFooters(await listDataFiles(folder))),
    );
    await confine(
      database,
      [parts, ...outputs].flat().map((part) => part.path),
    );
    const source = features
      ? await featureSource(database, parts, outputs)
      : await parquetSource(database, parts);
    return new EngineTable(database, source, provenance);
  } catch (error) {
    await database.close();
    throw explain(error);
  }
}

/** Makes Parquet that DuckDB reads, in the database's scratch folder. */
class Converter {
  constructor(
    private readonly database: Database,
    private readonly signal: AbortSignal | undefined,
  ) {}

  async readable(parts: Part[]): Promise<Part[]> {
    const readable: Part[] = [];
    for (const part of parts) {
      const copy = part.exotic ? await this.rewrite(part, await PlainReader.open(part)) : part;
      readable.push({ ...copy, sparkSchema: part.sparkSchema });
    }
    return readable;
  }

  async fromOtherFormat({ format, files, notes }: Provenance, options: DatasetOptions): Promise<Part[]> {
    if (format === "arrow") {
      const { readArrow } = await import("../arrow/reader.ts");
      const parts: Part[] = [];
      for (const file of files) parts.push(await this.rewrite(file, await readArrow(file)));
      return parts;
    }
    const outFile = this.newFile();
    const found = await convertText(this.database, {
      files,
      options: { ...options, format },
      outFile,
      signal: this.signal,
    });
    notes.push(...found);
    return [await partAt(outFile)];
  }

  private async rewrite({ partition }: DataFile, rows: RowStream): Promise<Part> {
    const outFile = this.newFile();
    await rewriteAsParquet(this.database, rows, { outFile, signal: this.signal });
    return { ...(await partAt(outFile)), partition };
  }

  private newFile(): string {
    return join(this.database.scratch, `${randomUUID()}.parquet`);
  }
}

async function partAt(path: string): Promise<Part> {
  const { size, mtimeMs } = await stat(path);
  return readPart({ path, size, modified: mtimeMs });
}
