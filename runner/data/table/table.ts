import type { Warning } from "../../contract/warning-results.ts";
import { UsageError } from "../../base/errors.ts";
import { suggest } from "../../base/names.ts";
import type { DataFile } from "../files.ts";
import type { DatasetOptions, Format } from "../formats/formats.ts";
import { kindOf, typeName, type NamedType, type Value } from "../values/types.ts";
import type { Breakdown, ColumnInfo, ExportFormat, Summary, View } from "./shapes.ts";

/** Which data to open. */
export interface TableSpec {
  /** An absolute file, folder or glob. */
  path: string;
  options?: DatasetOptions;
  /** Extractors' output folders, to show before the experiment's rows that `path` then holds. */
  features?: string[];
}

export interface Column extends NamedType, Pick<ColumnInfo, "origin" | "slotOf"> {
  /** The names of a vector's slots, where the file has them. */
  slots?: string[];
  /** SQL for its values, if it is computed. */
  expression?: string;
}

/** Where a table's rows are kept, and what was noticed on opening it. */
export interface Provenance {
  format: Format;
  files: DataFile[];
  /** What was detected. */
  notes: string[];
  /** Why what is shown may not be all that was meant. */
  warnings: Warning[];
}

/** An opened file or folder. It must be closed. */
export interface Table {
  readonly provenance: Provenance;
  /** False without DuckDB, when only the plain view can be selected and read. */
  readonly queryable: boolean;
  /** Recent views are remembered, so asking again costs nothing. */
  select(view: View, signal?: AbortSignal): Promise<Selection>;
  close(): Promise<void>;
}

/** The rows and columns of one view. */
export interface Selection {
  readonly columns: Column[];
  readonly rowCount: number;
  /** Gives fewer rows than `limit` only at the end. */
  read(offset: number, limit: number, columns: Column[], signal?: AbortSignal): Promise<Value[][]>;
  summarize(column: Column, breakdown?: Breakdown, signal?: AbortSignal): Promise<Summary>;
  /** Gives the number of names and values that got an apostrophe, so that a spreadsheet keeps them as text. */
  export(file: string, format: ExportFormat, columns: Column[], signal?: AbortSignal): Promise<number>;
}

export function findColumn(columns: Column[], name: string): Column {
  const column =
    columns.find((candidate) => candidate.name === name) ??
    columns.find((candidate) => candidate.name.toLowerCase() === name.toLowerCase());
  if (column) return column;
  const known = columns.map((candidate) => candidate.name);
  throw new UsageError("unknown-column", `There is no column "${name}". ${suggest(name, known)}`);
}

export function columnInfo({ name, type, origin, slotOf }: Column): ColumnInfo {
  return { name, type: typeName(type), kind: kindOf(type), origin, slotOf };
}

export function findColumns(columns: Column[], names: string[]): Column[] {
  return names.map((name) => findColumn(columns, name));
}
