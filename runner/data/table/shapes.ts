/** What is asked of a table and what it answers, as plain data that can cross to a webview. */

import type { ColumnKind } from "../values/types.ts";

/** A way of looking at a table. The steps apply in this order. */
export interface View {
  /** Vector columns to replace by one column for each slot. */
  expand?: string[];
  /** A query over the table `data`. */
  sql?: string;
  /** SQL conditions that must all hold. */
  where?: string[];
  /** Text that some column must contain, in any letter case. */
  search?: string;
  sort?: SortKey[];
}

export interface SortKey {
  column: string;
  descending: boolean;
}

export interface ColumnInfo {
  name: string;
  type: string;
  kind: ColumnKind;
  /** Where it comes from, if not from the files' own columns. */
  origin?: "partition" | "feature";
  /** The vector column that this is a slot of. */
  slotOf?: string;
}

/** Asks for a summary's bars by the values of `groupBy`, with the means of some columns in each. */
export interface Breakdown {
  groupBy: string;
  means: string[];
}

export interface Bar {
  role: "value" | "range" | "rest" | "null";
  label: string;
  count: number;
  /** SQL that selects exactly the rows counted. */
  condition: string;
  /** In a histogram of single values, how many places before this one no row has. */
  skips?: number;
  groups?: { name: string; count: number; means: (number | null)[] }[];
}

export interface Summary {
  /** The rows that were looked at: all, unless it is approximate. */
  rows: number;
  /** Made from a sample. `distinct` is then a lower bound. */
  approximate: boolean;
  nulls: number;
  distinct: number;
  min?: string;
  max?: string;
  mean?: number;
  /** `histogram` bars lie on a linear axis. `top` bars are in order of count, or of value if that is a number or a time. */
  chart: "histogram" | "top";
  /** What the bars measure, if not the values themselves. */
  measure?: string;
  bars: Bar[];
}

export interface FileLayout {
  createdBy: string;
  schema: string;
  rowGroups: { rows: number; bytes: number }[];
  columns: {
    path: string;
    codecs: string[];
    encodings: string[];
    bytes: number;
    uncompressedBytes: number;
  }[];
  metadata: { key: string; value: string }[];
}

/** `csv` guards against spreadsheets, and `exact-csv` does not. */
export type ExportFormat = "parquet" | "csv" | "exact-csv";
