import * as z from "zod";
import { taskNameSchema } from "../../contract/learning-requests.ts";
import { columnList } from "./dataset-schema.ts";
import { duration } from "./duration.ts";
import { modelSchema, tuneSchema } from "./model-schema.ts";

const sql = z.string().trim().min(1);

const NO_REASON = "Say in words why this is no leak.";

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
    gap: duration
      .optional()
      .describe(
        "Leaves out the training rows that lie less than this long before the first test row, such as `28d`.",
      ),
    backtest: z
      .int()
      .min(1)
      .max(100)
      .optional()
      .describe("Divides the test rows into this many periods, each judged by models of what precedes it."),
  })
  .refine(
    ({ where, dataset, fraction }) =>
      [where, dataset, fraction].filter((way) => way !== undefined).length <= 1,
    "A split takes only one of `where`, `dataset` and `fraction`.",
  );

const sliceSchema = z.union([
  z.string().transform((column) => ({ column, quantiles: undefined })),
  z.strictObject({
    column: z.string().describe("A column of the dataset, or a feature."),
    quantiles: z
      .int()
      .min(2)
      .max(100)
      .optional()
      .describe("Cut a number into this many ranges of equal size."),
  }),
]);

const linkSchema = z.strictObject({
  dataset: z.string().describe("The dataset that is linked to."),
  on: z
    .union([columnList, z.record(z.string(), z.string())])
    .describe("The key: a column, a list, or a map from the rows' names to the dataset's."),
});

export const experimentKeysSchema = z.strictObject({
  dataset: z.string().describe("The dataset whose rows are learned from."),
  task: taskNameSchema.default("binary").describe("What kind of outcome is predicted."),
  label: z
    .union([sql, z.record(z.string().regex(/^\w+$/), sql)])
    .refine((label) => Object.keys(label).length > 0, "Name at least one target.")
    .describe("Spark SQL for the outcome, or a map of name to SQL for several targets."),
  weight: sql.optional().describe("A column, or Spark SQL, for how much each row counts."),
  hide: columnList.default([]).describe("Further columns that are known only afterwards."),
  split: splitSchema.default({}).describe("Which rows test the model. A fifth of them by default."),
  group: columnList.default([]).describe("Columns whose rows stay together in splits and in the interval."),
  query: columnList.optional().describe("For ranking: the columns that name the list. `group` by default."),
  position: z
    .string()
    .optional()
    .describe(
      "For ranking: the column with the rank at which each row was shown. `hit_position` by default.",
    ),
  features: columnList.default([]).describe("Dataset columns and extractors."),
  links: z
    .array(linkSchema)
    .optional()
    .describe("The datasets that `suggest` may use, and by which keys. Detected by default."),
  accept: z
    .record(z.string(), z.string(NO_REASON).trim().min(1, NO_REASON))
    .default({})
    .describe("Features that the audit flags although they are safe, each with the reason."),
  auxiliaries: columnList.optional().describe("The auxiliaries that extractors may read. All by default."),
  model: modelSchema.prefault({}).describe("The model to train."),
  per: z.string().optional().describe("Train one model for each value of this column."),
  tune: tuneSchema.optional().describe("How `tune` and `train --tune` search for parameters."),
  metric: z.string().optional().describe("What verdicts and searches go by. The task's first by default."),
  slices: z
    .array(sliceSchema)
    .default([])
    .describe("Columns by whose values the test metrics are shown too."),
  min_effect: z
    .number()
    .min(0)
    .default(0.001)
    .describe("The smallest change that counts as better or worse."),
  seed: z.int32().min(0).default(0).describe("The seed for everything random."),
});

export type Experiment = z.output<typeof experimentKeysSchema>;
