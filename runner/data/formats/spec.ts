import type { DatasetSource } from "../../contract/requests.ts";
import type { TrainedColumn } from "../spellings.ts";

/** How to read a dataset's files, beside their format. Whatever is left out is detected. */
export interface ReadingOptions {
  separator?: string;
  header?: boolean;
  /** Names and Spark types: all columns in file order, or some of those that the header names. */
  columns?: Record<string, string>;
  encoding?: string;
  nulls?: string[];
  /** Training's columns, where these files must be read as training's were. */
  like?: TrainedColumn[];
}

/** The arguments of Spark's own reader. */
export interface SparkReading {
  format: DatasetSource["format"];
  options: Record<string, string>;
  columns: Record<string, string> | null;
}

/** Delimited text without a header or quotes, whose columns the format prescribes. */
export interface Layout {
  separator: string;
  columns: Record<string, string>;
  /** How many of the columns a file may have. */
  widths: number[];
  /** What a file must look like, to follow "but". */
  rule: string;
  id: string[];
}

export interface FormatSpec {
  /** Which parser reads its files here, if any does. */
  syntax: "parquet" | "arrow" | "delimited" | "json" | "spark";
  extensions: string[];
  /** What its files start with, as Latin-1. */
  signatures: string[];
  layout?: Layout;
  /** For files that the runner cannot look into. A malformed row must stop the run. */
  inSpark(url: string, options: ReadingOptions): SparkReading;
}

/** The options that every text format starts from in Spark. */
export function strictly({ encoding }: ReadingOptions): SparkReading["options"] {
  return { mode: "FAILFAST", ...(encoding && { encoding }) };
}
