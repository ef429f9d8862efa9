// What the operations beyond `evaluate` answer. Those of `ablate` and `train` are evaluations too.
import * as z from "zod";
import { paramsSchema } from "./learning-requests.ts";
import {
  deltaSchema,
  evaluationSchema,
  extractionSchema,
  metricsSchema,
  trialSchema,
  verdictSchema,
} from "./results.ts";

/** `delta` is without minus with, so the verdict on a feature that the model needs is `worse`. */
export const omissionSchema = z.strictObject({
  feature: z.string(),
  test: metricsSchema,
  delta: deltaSchema,
  verdict: verdictSchema,
});

export const ablationSchema = evaluationSchema.extend({
  /** The costliest omission first. All intervals together hold with 95% confidence. */
  ablation: z.array(omissionSchema),
});
export type Ablation = z.infer<typeof ablationSchema>;

/** The search for one value of `per`. `params` is the model's own with the winning ones over them. */
export const searchReportSchema = z.strictObject({
  per: z.string().nullable(),
  params: paramsSchema,
  /** The number of the winning trial. */
  best: z.int(),
  trials: z.array(trialSchema),
});
export type SearchReport = z.infer<typeof searchReportSchema>;

export const tuningSchema = extractionSchema.extend({
  metric: z.string(),
  searches: z.array(searchReportSchema),
});
export type Tuning = z.infer<typeof tuningSchema>;

export const trainingSchema = evaluationSchema.extend({
  /** The folder of the saved model. */
  model: z.string(),
  holdout: z.strictObject({ rows: z.int(), constant: metricsSchema, metrics: metricsSchema }).nullable(),
  /** With `--refit`: how many rows the saved model learned from. All else is of the model that was tested. */
  refit: z.strictObject({ rows: z.int() }).nullable().default(null),
  /** Empty without `--tune`. */
  searches: z.array(searchReportSchema),
  /** The dataset's columns, as `predict` will expect them. Those that are `masked` may be missing there. */
  columns: z.array(z.strictObject({ name: z.string(), type: z.string(), masked: z.boolean() })),
  /** The entries, relative to the store, that the model needs. */
  keeps: z.array(z.string()),
});
export type Training = z.infer<typeof trainingSchema>;

/** One feature of new rows, against the training rows. All but `shift` are shares of the rows. */
export const driftSchema = z.strictObject({
  feature: z.string(),
  nulls: z.number(),
  trainedNulls: z.number(),
  /** Text that training never had. Null for any other kind of feature. */
  unseen: z.number().nullable(),
  /** The population stability index. Null if either side has no value. */
  shift: z.number().nullable(),
  drifted: z.boolean(),
});
export type Drift = z.infer<typeof driftSchema>;

export const predictionSchema = z.strictObject({
  out: z.string(),
  rows: z.int(),
  columns: z.array(z.string()),
  /** Null without `--drift`. */
  drift: z.array(driftSchema).nullable().default(null),
});
export type Prediction = z.infer<typeof predictionSchema>;

/** Training data in a bundle. */
export const contentsSchema = z.strictObject({
  kind: z.enum(["rows", "table", "matrix", "file", "categories"]),
  name: z.string(),
  rows: z.int().nullable(),
  columns: z.array(z.string()),
});
export type Contents = z.infer<typeof contentsSchema>;

/** `predict` is the standard where training recorded no scores of this model, or its inputs have changed. */
export const bundleCheckSchema = z.strictObject({ rows: z.int(), against: z.enum(["recorded", "predict"]) });

export const bundledSchema = z.strictObject({
  out: z.string(),
  /** Its name in `out`. */
  wheel: z.string(),
  contains: z.array(contentsSchema),
  /** Those that scoring reads. One without a location must be given, unless it is the experiment's own. */
  datasets: z.array(z.strictObject({ name: z.string(), location: z.string().nullable() })),
  checked: bundleCheckSchema,
});
export type Bundled = z.infer<typeof bundledSchema>;

export const pairingSchema = z.strictObject({ delta: deltaSchema, verdict: verdictSchema });
export type Pairing = z.infer<typeof pairingSchema>;

/** One for each run after the first. Null if the data is no longer what those runs were tested on. */
export const pairingsSchema = z.strictObject({ pairings: z.array(pairingSchema).nullable() });

export const modelListsSchema = z.strictObject({
  features: z.array(z.string()).nullable(),
  auxiliaries: z.array(z.string()).nullable(),
});
