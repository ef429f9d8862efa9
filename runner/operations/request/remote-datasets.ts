import { RECSYS_COLUMNS } from "../../data/text/recsys.ts";
import type { DatasetSource } from "../../driver/requests.ts";
import { Failure } from "../../errors.ts";
import type { Dataset } from "../../project/dataset-schema.ts";

type Reading = Pick<DatasetSource, "format" | "options" | "columns">;

/** Left to itself, Spark takes the columns of one Parquet file and drops those that only others have. */
export const UNITED_BY_NAME = { mergeSchema: "true" };

/** How Spark should read files that the runner cannot look into. A malformed row stops the run. */
export function remoteReading(url: string, dataset: Dataset): Reading {
  const extension = /\.(\w+)(?:\.gz)?\/?$/.exec(url)?.[1]?.toLowerCase() ?? "";
  const format = dataset.format ?? formatOf(extension);
  if (format === "parquet" || extension === "parquet")
    return { format: "parquet", options: UNITED_BY_NAME, columns: null };
  const strict = { mode: "FAILFAST", ...(dataset.encoding && { encoding: dataset.encoding }) };
  if (format === "json") return { format, options: strict, columns: dataset.columns ?? null };
  if (format === "recsys2021") {
    return { format: "csv", options: { ...strict, sep: "\x01", quote: "" }, columns: RECSYS_COLUMNS };
  }
  const [nullValue = "", ...moreNulls] = (dataset.nulls ?? []).filter((spelling) => spelling !== "");
  if (moreNulls.length > 0) {
    const remedy = "List one under `nulls`, and turn the others into null in an extractor.";
    throw new Failure(
      "bad-option",
      `Spark reads ${url} itself, and knows only one spelling of null. ${remedy}`,
    );
  }
  const options = {
    ...strict,
    sep: dataset.separator ?? (extension === "tsv" ? "\t" : ","),
    header: String(dataset.header ?? true),
    inferSchema: "true",
    enforceSchema: "false",
    escape: '"',
    nullValue,
  };
  return { format, options, columns: dataset.columns ?? null };
}

function formatOf(extension: string): "parquet" | "csv" | "json" {
  if (["csv", "tsv", "txt"].includes(extension)) return "csv";
  return ["json", "jsonl", "ndjson"].includes(extension) ? "json" : "parquet";
}
