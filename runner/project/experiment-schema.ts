import { z } from "zod";
import { columnList } from "./dataset-schema.ts";

const sql = z.string().trim().min(1);

const splitSchema = z
  .strictObject({
    where: sql.optional().describe("Spark SQL that is true for the test rows."),
    dataset: z.string().optional().describe("A separate dataset of test rows."),
    fraction: z
      .number()
      .gt(0)
      .lt(1)
      .optional()
      .describe("The share of test rows: the latest, else random ones."),
    holdout: sql.optional().describe("Spark SQL for rows set aside, which only `train` scores."),
  })
  .refine(
    ({ where, dataset, fraction }) =>
      [where, dataset, fraction].filter((way) => way !== undefined).length <= 1,
    "A split takes only one of `where`, `dataset` and `fraction`.",
  );

const modelSchema = z.strictObject({
  type: z.enum(["xgboost"]).default("xgboost").describe("The kind of model."),
  params: z
    .record(z.string(), z.union([z.number(), z.string(), z.boolean()]))
    .default({})
    .describe("Parameters, under the names that the library gives them."),
});

export const experimentSchema = z.strictObject({
  dataset: z.string().describe("The dataset whose rows are learned from."),
  task: z.enum(["binary"]).default("binary").describe("What kind of outcome is predicted."),
  label: z
    .union([sql, z.record(z.string().regex(/^\w+$/), sql)])
    .refine((label) => Object.keys(label).length > 0, "Name at least one target.")
    .describe("Spark SQL for the outcome, or a map of name to SQL for several targets."),
  hide: columnList.default([]).describe("Further columns that are known only afterwards."),
  split: splitSchema.default({}).describe("Which rows test the model. A fifth of them by default."),
  group: columnList.default([]).describe("Columns whose rows stay together in splits and in the interval."),
  features: columnList.default([]).describe("Dataset columns and extractors."),
  auxiliaries: columnList.optional().describe("The auxiliaries that extractors may read. All by default."),
  model: modelSchema.prefault({}).describe("The model to train."),
  min_effect: z
    .number()
    .min(0)
    .default(0.001)
    .describe("The smallest change that counts as better or worse."),
  seed: z.int32().min(0).default(0).describe("The seed for everything random."),
});

export type Experiment = z.output<typeof experimentSchema>;
