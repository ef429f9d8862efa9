import * as z from "zod";
import { FORMATS } from "../../data/formats/formats.ts";
import { isDuration, NO_DURATION } from "./duration.ts";

/** One column name or a list of them. */
export const columnList = z.union([z.string().transform((name) => [name]), z.array(z.string())]);

const sql = z.string().trim().min(1);
const count = z.int32().min(1);

const clicksSchema = z
  .strictObject({
    query: sql.describe("The column that holds the query as it was typed."),
    visit: sql.describe("The column that says which searches belong to one visit."),
    hits: sql.describe("The array of ids that were shown, from the top: a column or Spark SQL."),
    clicked: sql.describe("The array of ids that were clicked, or of a 0 or 1 for each hit."),
    per: columnList
      .default([])
      .describe("Columns, such as the wiki or market, whose queries are kept apart."),
    normalize: sql
      .optional()
      .describe("Spark SQL for the form by which queries are grouped. Case and spacing by default."),
    min_visits: count.default(10).describe("A group of queries with fewer visits is dropped."),
    min_hits: count.default(10).describe("A visit that saw fewer hits is not used."),
    max_hits: count.default(20).describe("How many hits of a visit are used."),
    sample: count.optional().describe("About how many rows to keep for each value of `per`. All by default."),
    seed: z.int32().min(0).default(0).describe("The seed of the sample."),
    gamma: z.number().gt(0).max(1).default(0.9).describe("The chance that an unsatisfied visitor reads on."),
    iterations: count.default(40).describe("How many rounds the click model is fitted for."),
  })
  .refine(
    ({ min_hits, max_hits }) => min_hits <= max_hits,
    "`min_hits` is above `max_hits`, so no visit could be used. Lower it.",
  );

type Keys = Partial<Record<"path" | "table" | "url" | "query" | "version" | "format", string>> & {
  options?: Record<string, string>;
};

/** A dataset lies at a `path`, is a catalog's `table`, or is a `table` or a `query` at a `url`. */
function placeProblem(keys: Keys): [key: keyof Keys, message: string] | undefined {
  const { path, table, url, query, version, format, options = {} } = keys;
  const hasVersions = format === undefined || format === "delta" || format === "iceberg";
  const own = Object.keys(options).find((it) =>
    /^(url|dbtable|query|path|(version|timestamp)AsOf|snapshot-id)$/i.test(it),
  );
  if (own)
    return [
      "options",
      `Give \`${own}\` by the dataset's own keys: \`path\`, \`url\`, \`table\`, \`query\` or \`version\`.`,
    ];
  if (url !== undefined || format === "jdbc") {
    if (!url?.match(/^(jdbc:|%\()/))
      return ["url", "A database needs a `url` such as jdbc:postgresql://host/name."];
    if (path !== undefined || (format ?? "jdbc") !== "jdbc")
      return ["url", "A database has no `path`, and no `format` but jdbc."];
    if (version !== undefined) return ["version", "A database has no versions. Remove this key."];
    return (table === undefined) === (query === undefined)
      ? ["url", "Say what to read, with either `table` or `query`."]
      : undefined;
  }
  if (query !== undefined)
    return ["query", "A `query` is put to a database. Give its `url`, or use `table` and `where`."];
  if ((path === undefined) === (table === undefined))
    return ["path", "Say where the rows are, with either `path` or `table`."];
  if (table !== undefined && !hasVersions)
    return ["format", "The catalog knows a table's format. Remove this key."];
  return version === undefined || hasVersions
    ? undefined
    : ["version", "Only Delta and Iceberg tables have versions."];
}

export const datasetSchema = z
  .strictObject({
    path: z.string().min(1).optional().describe("A file, folder, glob or Hadoop URL, relative to this file."),
    table: sql
      .optional()
      .describe("In place of `path`: a table of Spark's catalog, or of the database at `url`."),
    url: sql.optional().describe("A database's JDBC URL. It may name variables."),
    query: sql.optional().describe("In place of `table`: a query in the database's own SQL."),
    version: z
      .union([z.int().min(0), z.string().min(1)])
      .transform(String)
      .optional()
      .describe("A Delta version, or an Iceberg snapshot, tag or branch. The latest by default."),
    options: z
      .record(z.string(), z.union([z.string(), z.number(), z.boolean()]).transform(String))
      .optional()
      .describe(
        "Options for Spark's reader of a table, such as `user` and `password`. They may name variables.",
      ),
    format: z.enum(FORMATS).optional().describe("Detected when left out."),
    separator: z.string().min(1).optional().describe("What stands between the fields of a text file."),
    header: z.boolean().optional().describe("Whether the first row of a text file names the columns."),
    columns: z
      .record(z.string(), z.string())
      .optional()
      .describe("Column names and Spark types: a text file's in order, or those to take of a table."),
    encoding: z.string().optional().describe("The character encoding of a text file."),
    nulls: columnList.optional().describe("The spellings of a missing value in a text file."),
    where: z.string().optional().describe("Spark SQL that selects the rows. It may name other datasets."),
    time: z.string().optional().describe("The column that says when each row happened."),
    known_after: z
      .string(NO_DURATION)
      .min(1)
      .optional()
      .describe(
        "When a row becomes known: a delay after its `time`, such as `1d`, or a column with the moment.",
      ),
    known_ahead: z
      .string(NO_DURATION)
      .refine((text) => text === "always" || isDuration(text), `${NO_DURATION} Or write \`always\`.`)
      .optional()
      .describe("For schedules and forecasts: how long before its `time` a row is known, or `always`."),
    id: columnList.optional().describe("The columns that identify a row."),
    clicks: clicksSchema
      .optional()
      .describe("Reads the data as a click log, and labels its queries' results."),
  })
  .superRefine((dataset, context) => {
    const [key, message] = placeProblem(dataset) ?? [];
    if (key) context.addIssue({ code: "custom", path: [key], message });
  })
  .refine(({ clicks, time }) => !clicks || time === undefined, {
    path: ["time"],
    error:
      "Labels from `clicks` sum up the whole log, so they have no `time`. Choose the period with `where`.",
  })
  .refine(({ known_after, known_ahead }) => known_after === undefined || known_ahead === undefined, {
    path: ["known_ahead"],
    error: "A row is known either after its time or ahead of it. Remove one of the two keys.",
  })
  .refine(
    ({ time, known_after, known_ahead = "always" }) =>
      time !== undefined || (!known_after && known_ahead === "always"),
    {
      path: ["time"],
      error: "`known_after` and `known_ahead` count from each row's time. Name that column in `time`.",
    },
  );

export type Dataset = z.output<typeof datasetSchema>;

/** The keys that say how a dataset's files are read. */
export function readingOptions(dataset: Dataset): Dataset {
  const { format, separator, header, columns, encoding, nulls, version } = dataset;
  return { format, separator, header, columns, encoding, nulls, version };
}

/** The key that says where a dataset is, at which its faults are shown. */
export function placeKey({ url, table }: Dataset = {}): "url" | "table" | "path" {
  return url === undefined ? (table === undefined ? "path" : "table") : "url";
}
