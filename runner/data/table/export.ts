import { randomUUID } from "node:crypto";
import { copyFile, rm } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { rename } from "../../base/system/rename.ts";
import type { Database } from "../database.ts";
import { parquetOptions } from "../parquet/spark-metadata.ts";
import { distinctNames, identifier, literal } from "../sql.ts";
import { kindOf, type DataType } from "../values/types.ts";
import type { ExportFormat } from "./shapes.ts";
import { shownText } from "./shown-text.ts";
import type { Column } from "./table.ts";

/** What a spreadsheet would take for the start of a formula. A leading apostrophe keeps it text. */
const FORMULA = "^(\\s*[=+@-]|[\\t\\r])";

export function asSpreadsheetText(text: string): string {
  return text.replace(new RegExp(FORMULA), "'$1");
}

/** A negative number must stay a number. */
export function mayLookLikeFormula(type: DataType): boolean {
  return kindOf(type) === "text" || kindOf(type) === "other";
}

export interface Export {
  /** Gives the query for a select list. */
  query: (list: string) => string;
  columns: Column[];
  file: string;
  format: ExportFormat;
}

/** The file appears whole or not at all. Gives the number of names and values that got an apostrophe. */
export async function exportRows(
  database: Database,
  job: Export,
  signal: AbortSignal | undefined,
): Promise<number> {
  const { query, columns, file, format } = job;
  // The database may write only to its scratch folder, which may be on another disk.
  const written = join(database.scratch, randomUUID());
  const draft = join(dirname(file), `.${basename(file)}.${randomUUID()}`);
  try {
    const [list, options] =
      format === "parquet"
        ? [columns.map(parquetColumn).join(", "), parquetOptions(columns)]
        : [csvColumns(columns, format === "csv"), "FORMAT csv, HEADER"];
    await database.run(`COPY (${query(list)}) TO ${literal(written)} (${options})`, signal);
    const guarded = format === "csv" ? await countGuarded(database, job, signal) : 0;
    await copyFile(written, draft);
    await rename(draft, file);
    return guarded;
  } finally {
    await Promise.all([written, draft].map((path) => rm(path, { force: true })));
  }
}

/** DuckDB would write a 128-bit integer, which any sum is, as a double. */
function parquetColumn({ name, type }: Column): string {
  const column = identifier(name);
  return type.kind === "integer" && type.bits > 64 ? `${column}::DECIMAL(38,0) AS ${column}` : column;
}

function csvColumns(columns: Column[], guards: boolean): string {
  const headers = distinctNames(columns.map(({ name }) => (guards ? asSpreadsheetText(name) : name)));
  return columns
    .map((column, at) => `${csvValue(column, guards)} AS ${identifier(headers[at] ?? "")}`)
    .join(", ");
}

function csvValue({ name, type }: Column, guards: boolean): string {
  const column = identifier(name);
  if (type.kind === "vector") return shownText(column, type);
  if (isNested(type)) return `to_json(${column})`;
  if (!guards || !mayLookLikeFormula(type)) return column;
  return `regexp_replace(${column}::VARCHAR, ${literal(FORMULA)}, '''\\1')`;
}

function isNested({ kind }: DataType): boolean {
  return ["list", "map", "struct", "vector"].includes(kind);
}

async function countGuarded(
  database: Database,
  { query, columns }: Export,
  signal: AbortSignal | undefined,
): Promise<number> {
  const names = columns.filter(({ name }) => asSpreadsheetText(name) !== name).length;
  const tests = columns
    .filter(({ type }) => mayLookLikeFormula(type) && !isNested(type))
    .map(({ name }) => `regexp_matches(${identifier(name)}::VARCHAR, ${literal(FORMULA)})::INTEGER`);
  if (tests.length === 0) return names;
  const inRow = `list_sum([${tests.join(", ")}]) AS guarded`;
  const [[values] = []] = await database.rows(`SELECT sum(guarded)::BIGINT FROM (${query(inRow)})`, signal);
  return names + Number(values ?? 0);
}
