// Every format that a dataset can have.
import { Failure } from "../../base/errors.ts";
import { recsys2021 } from "./recsys2021.ts";
import { strictly, type FormatSpec, type ReadingOptions, type SparkReading } from "./spec.ts";

/** Left to itself, Spark takes the columns of one Parquet file and drops those that only others have. */
export const UNITED_BY_NAME = { mergeSchema: "true" };

const parquet: FormatSpec = {
  syntax: "parquet",
  extensions: ["parquet", "parq"],
  signatures: ["PAR1\x15", "PAR1\x19"],
  inSpark: () => ({ format: "parquet", options: UNITED_BY_NAME, columns: null }),
};

const arrow: FormatSpec = {
  syntax: "arrow",
  extensions: ["arrow", "arrows", "feather"],
  signatures: ["ARROW1", "\xff\xff\xff\xff"],
  inSpark(url) {
    throw new Failure(
      "bad-option",
      `Spark cannot read Arrow, and ${url} is not on this machine. Copy it here.`,
    );
  },
};

const csv: FormatSpec = {
  syntax: "delimited",
  extensions: ["csv", "tsv", "txt"],
  signatures: [],
  inSpark(url, given) {
    const [nullValue = "", ...moreNulls] = (given.nulls ?? []).filter((spelling) => spelling !== "");
    if (moreNulls.length > 0) {
      const remedy = "List one under `nulls`, and turn the others into null in an extractor.";
      throw new Failure(
        "bad-option",
        `Spark reads ${url} itself, and knows only one spelling of null. ${remedy}`,
      );
    }
    const options = {
      ...strictly(given),
      sep: given.separator ?? (extensionOf(url) === "tsv" ? "\t" : ","),
      header: String(given.header ?? true),
      inferSchema: "true",
      enforceSchema: "false",
      escape: '"',
      nullValue,
    };
    return { format: "csv", options, columns: given.columns ?? null };
  },
};

const json: FormatSpec = {
  syntax: "json",
  extensions: ["json", "jsonl", "ndjson"],
  signatures: [],
  inSpark: (_url, given) => ({ format: "json", options: strictly(given), columns: given.columns ?? null }),
};

function sparkOnly(format: SparkReading["format"], more: Partial<FormatSpec> = {}): FormatSpec {
  const inSpark = (): SparkReading => ({ format, options: {}, columns: null });
  return { syntax: "spark", extensions: [], signatures: [], inSpark, ...more };
}

export const FORMAT_SPECS = {
  parquet,
  arrow,
  csv,
  json,
  recsys2021,
  orc: sparkOnly("orc", {
    extensions: ["orc"],
    inSpark: () => ({ format: "orc", options: UNITED_BY_NAME, columns: null }),
  }),
  avro: sparkOnly("avro", { extensions: ["avro"], signatures: ["Obj\x01"] }),
  delta: sparkOnly("delta"),
  iceberg: sparkOnly("iceberg"),
  jdbc: sparkOnly("jdbc"),
};
export type Format = keyof typeof FORMAT_SPECS;
export const FORMATS = Object.keys(FORMAT_SPECS) as Format[];

export interface DatasetOptions extends ReadingOptions {
  format?: Format;
  /** Of a Delta or Iceberg table. */
  version?: string;
}

/** The formats that files or a folder can have. */
export const FILE_FORMATS = FORMATS.filter((format) => format !== "jdbc");

/** The caller can have Spark read it instead. */
export class NeedsSpark extends Failure {
  constructor(location: string, reason: string) {
    super("needs-spark", `Only Spark can read ${location}, since ${reason}.`);
  }
}

export function layoutOf({ format }: DatasetOptions): FormatSpec["layout"] {
  return format && FORMAT_SPECS[format].layout;
}

/** Its files have types of their own, so nothing about them is guessed. */
export function isTyped(format: Format): boolean {
  return ["parquet", "arrow", "spark"].includes(FORMAT_SPECS[format].syntax);
}

export function formatByName(location: string): Format | undefined {
  return FORMATS.find((format) => FORMAT_SPECS[format].extensions.includes(extensionOf(location)));
}

export function remoteReading(url: string, options: DatasetOptions): SparkReading {
  const format =
    extensionOf(url) === "parquet" ? "parquet" : (options.format ?? formatByName(url) ?? "parquet");
  return FORMAT_SPECS[format].inSpark(url, options);
}

function extensionOf(location: string): string {
  return /\.(\w+?)(?:\.gz)?\/?$/i.exec(location)?.[1]?.toLowerCase() ?? "";
}
