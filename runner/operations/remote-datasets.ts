import { RECSYS_COLUMNS } from "../data/text/recsys.ts";
import type { DatasetSource } from "../driver/requests.ts";
import type { Dataset } from "../project/dataset-schema.ts";

type Reading = Pick<DatasetSource, "format" | "options" | "columns">;

/** How Spark should read files that the runner cannot look into. A malformed row stops the run. */
export function remoteReading(url: string, dataset: Dataset): Reading {
  const extension = /\.(\w+)(?:\.gz)?\/?$/.exec(url)?.[1]?.toLowerCase() ?? "";
  const format = dataset.format ?? formatOf(extension);
  if (format === "parquet" || extension === "parquet")
    return { format: "parquet", options: {}, columns: null };
  const strict = { mode: "FAILFAST", ...(dataset.encoding && { encoding: dataset.encoding }) };
  if (format === "json") return { format, options: strict, columns: dataset.columns ?? null };
  if (format === "recsys2021") {
    return { format: "csv", options: { ...strict, sep: "\x01", quote: "" }, columns: RECSYS_COLUMNS };
  }
  const options = {
    ...strict,
    sep: dataset.separator ?? (extension === "tsv" ? "\t" : ","),
    header: String(dataset.header ?? true),
    inferSchema: "true",
    enforceSchema: "false",
    escape: '"',
    nullValue: dataset.nulls?.[0] ?? "",
  };
  return { format, options, columns: dataset.columns ?? null };
}

function formatOf(extension: string): "parquet" | "csv" | "json" {
  if (["csv", "tsv", "txt"].includes(extension)) return "csv";
  return ["json", "jsonl", "ndjson"].includes(extension) ? "json" : "parquet";
}
