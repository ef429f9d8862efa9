import * as z from "zod";
import { sizeSchema } from "./sizes.ts";
import {
  modelSpecSchema,
  paramSchema,
  paramsSchema,
  tuneMethodSchema,
} from "../../contract/learning-requests.ts";
import { parseFormula } from "./formula.ts";

const count = z.int().min(1);

export const modelSchema = z
  .strictObject({
    type: modelSpecSchema.shape.type.default("xgboost").describe("The kind of model."),
    params: paramsSchema.default({}).describe("Parameters, under the names that the library gives them."),
    formula: z
      .string()
      .refine(parseFormula, "Write a formula as in `label ~ . - a + b:c`, with backticks around odd names.")
      .optional()
      .describe("For `logistic`: an R formula, such as `label ~ carrier + hour`."),
    class: z
      .string()
      .optional()
      .describe("For `custom`: `path/to/file.py:Class`, or `package.module.Class`."),
    workers: count.optional().describe("How many Spark tasks train one model. Above 1, it trains in Spark."),
    memory_budget: sizeSchema
      .optional()
      .describe("Rows that need more memory than this, such as `4g`, stay in Spark."),
  })
  .refine(({ type, formula }) => formula === undefined || type === "logistic", {
    path: ["formula"],
    error: "Only `type: logistic` takes a formula.",
  })
  .refine((model) => (model.class !== undefined) === (model.type === "custom"), {
    path: ["class"],
    error: "`type: custom` and `class` go together.",
  });

const spanSchema = z
  .strictObject({
    min: z.number(),
    max: z.number(),
    log: z.boolean().default(false).describe("Draw evenly on a logarithmic scale."),
    step: z.number().positive().optional().describe("Draw only `min` and multiples of this above it."),
  })
  .refine(({ min, max }) => min < max, "`min` must be less than `max`.")
  .refine(({ min, log }) => min > 0 || !log, "With `log`, `min` must be above 0.");

export const tuneSchema = z
  .strictObject({
    method: tuneMethodSchema.default("tpe").describe("Optuna's TPE, every combination, or MjoLniR's stages."),
    trials: count.default(50).describe("How many sets of parameters TPE tries."),
    folds: z.int().min(2).default(5).describe("How many folds of the training rows score each trial."),
    parallel: count.optional().describe("How many models train at once. As many as `folds` by default."),
    workers: count.optional().describe("How many Spark tasks train one model. The model's by default."),
    final_trees: count.optional().describe("How many trees the model gets once the search is over."),
    space: z
      .record(z.string(), z.union([z.array(paramSchema).min(1), spanSchema]))
      .optional()
      .describe("For each parameter, a list of values or a range."),
  })
  .refine(
    ({ method, space = {} }) =>
      method !== "grid" || Object.values(space).every((it) => Array.isArray(it) || it.step),
    {
      path: ["space"],
      error: "A grid needs a list of values, or a range with a `step`, for each parameter.",
    },
  );
