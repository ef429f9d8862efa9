import type { Reading } from "./readings.ts";

export interface TextColumn {
  name: string;
  /** The Spark type that the user named, if any. */
  declared?: string;
  /** Training's reading, where `declared` is training's type and not the user's. */
  inherited?: Reading;
  /** The readings to try, if not all. */
  readings?: Reading[];
  /** It has its type already, as a nested JSON field has. */
  isTyped?: boolean;
  /** Some of its values. */
  sample: string[];
}

/** A table whose columns are all text, with null for an empty field that has no quotes. */
export interface TextTable {
  query: string;
  columns: TextColumn[];
  nulls: string[] | undefined;
  /** Of delimited text: whether `""` is a missing value. */
  quotesNulls?: boolean;
  /** What settles whether 1,234 and 1.234 are fractions or thousands. */
  decimalMark: "," | "." | "probably ," | undefined;
}

export interface TypedColumn extends TextColumn {
  /** Undefined for text. */
  reading: Reading | undefined;
  /** The readings that fit equally well and disagree, which is why it stays text. */
  rivals?: Reading[];
  /** The reading that its start suggested or the user named, when a value does not fit it. */
  abandoned?: Reading;
}
