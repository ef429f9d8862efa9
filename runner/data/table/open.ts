import { join } from "node:path";
import { UsageError } from "../../base/errors.ts";
import { isRemote } from "../../base/locations.ts";
import { Database, EngineMissing } from "../database.ts";
import { readDeltaLog } from "../delta/log.ts";
import { inOrderOf, plainFiles } from "../delta/plain.ts";
import { FORMAT_SPECS, NeedsSpark } from "../formats/formats.ts";
import { tableFormatOf } from "../table-formats.ts";
import { typeName } from "../values/types.ts";
import { listDataFiles, type DataFile } from "../files.ts";
import { detectFormat } from "../detect-format.ts";
import { convertText } from "../import.ts";
import { partAt, readParts, unfinishedWarning, type Part } from "../parquet/parts.ts";
import { arrowParts, readableParts } from "../parquet/readable.ts";
import { EngineTable } from "./engine-table.ts";
import { featureSource } from "./features.ts";
import { parquetSource } from "./parquet-source.ts";
import { plainTable } from "./plain-table.ts";
import { confine, explain } from "./sandbox.ts";
import type { Column, Provenance, Table, TableSpec } from "./table.ts";

/** Opens Parquet and plain Delta where they lie. Text and Arrow are first converted to a temporary Parquet file. */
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
  const logged = options.format ?? tableFormatOf(path);
  if (logged === "iceberg") throw new NeedsSpark(path, "it is an Iceberg table");
  const delta = logged === "delta" ? await readDeltaLog(path, options.version, signal) : undefined;
  if (!delta && options.version !== undefined)
    throw new UsageError("usage", `${path} is no Delta or Iceberg table, so it has no versions.`);
  const files = delta ? await plainFiles(path, delta) : await listDataFiles(path);
  const format = delta ? "delta" : await detectFormat(files, options.format);
  if (!delta && FORMAT_SPECS[format].syntax === "spark")
    throw new NeedsSpark(path, `its format is ${format}`);
  const unfinished = !delta && unfinishedWarning(path, files);
  const provenance: Provenance = {
    format,
    files,
    notes: delta ? [`Version ${delta.version} of the Delta table.`] : [],
    warnings: unfinished ? [{ code: "half-written", message: unfinished }] : [],
  };
  const readFooters = async (some: DataFile[]): Promise<Part[]> => {
    const { parts, warnings } = await readParts(some);
    provenance.warnings.push(...warnings.map((message) => ({ code: "half-written" as const, message })));
    return parts;
  };
  const stored = format === "parquet" || delta ? await readFooters(files) : undefined;

  if (!delta && new Set(stored?.map(({ signature }) => signature)).size > 1) {
    const message =
      "The files' schemas differ. Columns are united by name, in a type that suits all, and are null where a file lacks them.";
    provenance.warnings.push({ code: "mixed-schemas", message });
  }

  let database: Database;
  try {
    database = await Database.open();
  } catch (error) {
    if (!(error instanceof EngineMissing) || !stored || features || delta) throw error;
    provenance.warnings.push({
      code: "engine-missing",
      message: `Sorting, filters, summaries and SQL are off. ${error.message}`,
    });
    return plainTable(stored, provenance, error);
  }

  try {
    let parts: Part[];
    if (stored) parts = await readableParts(database, stored, signal);
    else if (format === "arrow") parts = await arrowParts(database, files, signal);
    else {
      const outFile = join(database.scratch, "text.parquet");
      const { notes, misfits } = await convertText(database, {
        files,
        options: { ...options, format },
        outFile,
        signal,
      });
      provenance.notes.push(...notes, ...Object.values(misfits));
      parts = [await partAt(outFile)];
    }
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
    const spell = ({ name, type }: Column) => ({ name, type: typeName(type) });
    const columns = delta ? inOrderOf(path, delta, source.columns, spell) : source.columns;
    return new EngineTable(database, { ...source, columns }, provenance);
  } catch (error) {
    await database.close();
    throw explain(error);
  }
}

/** Looks no further than a table's log and its files' footers. Any other failure is left for `openTable` to report. */
export async function needsSpark({ path, options = {} }: TableSpec): Promise<boolean> {
  if (isRemote(path)) return true;
  try {
    const logged = options.format ?? tableFormatOf(path);
    if (logged === "delta") await (await openTable({ path, options })).close();
    const format = logged ?? (await detectFormat(await listDataFiles(path)));
    return format !== "delta" && FORMAT_SPECS[format].syntax === "spark";
  } catch (error) {
    return error instanceof NeedsSpark;
  }
}
