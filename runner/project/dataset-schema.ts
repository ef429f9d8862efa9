import { z } from "zod";

/** One column name or a list of them. */
export const columnList = z.union([z.string().transform((name) => [name]), z.array(z.string())]);

export const datasetSchema = z.strictObject({
  path: z.string().min(1).describe("A file, folder, glob or Hadoop URL, relative to this file."),
  format: z.enum(["parquet", "csv", "json", "recsys2021"]).optional().describe("Detected when left out."),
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
  id: columnList.optional().describe("The columns that identify a row."),
});

export type Dataset = z.output<typeof datasetSchema>;
