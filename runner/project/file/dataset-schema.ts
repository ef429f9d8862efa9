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

export const datasetSchema = z
  .strictObject({
    path: z.string().min(1).describe("A file, folder, glob or Hadoop URL, relative to this file."),
    format: z.enum(FORMATS).optional().describe("Detected when left out."),
    separator: z.string().min(1).optional().describe("What stands between the fields of a text file."),
    header: z.boolean().optional().describe("Whether the first row of a text file names the columns."),
    columns: z
      .record(z.string(), z.string())
      .optional()
      .describe("Column names and Spark types, in file order."),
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
export function readingOptions(dataset: Dataset): Omit<Dataset, "path"> {
  const { format, separator, header, columns, encoding, nulls } = dataset;
  return { format, separator, header, columns, encoding, nulls };
}
