// What `suggest` and `explain` answer. Their figures are of held-out folds of the training rows.
import * as z from "zod";
import { selectionSchema } from "./learning-requests.ts";
import { evaluationSchema, extractionSchema } from "./results.ts";

/** The rows in one range of a feature, or with one value of it, and their means. */
export const binSchema = z.strictObject({
  name: z.string(),
  rows: z.int(),
  label: z.number(),
  /** SHAP's, before any link function. Null where the model has none. */
  contribution: z.number().nullable(),
});

/** One column against one `target`: a label's name, or a class. */
export const relationSchema = z.strictObject({
  column: z.string(),
  target: z.string(),
  bins: z.array(binSchema),
});
export type Relation = z.infer<typeof relationSchema>;

export const suggestionSchema = z.strictObject({
  name: z.string(),
  description: z.string(),
  /** A whole Python file, and where in the project it belongs. */
  code: z.string(),
  file: z.string(),
  /** In the metric, on top of the suggestions before it. More is better, whichever way the metric runs. */
  gain: z.number(),
  /** Of its most telling column. */
  chart: relationSchema,
});
export type Suggestion = z.infer<typeof suggestionSchema>;

export const foundLinkSchema = z.strictObject({
  dataset: z.string(),
  on: z.record(z.string(), z.string()),
  source: z.enum(["declared", "names", "values", "time", "own"]),
});

export const screeningSchema = z.strictObject({
  candidates: z.int(),
  rows: z.int(),
  /** The time ran out, so more may be found with more of it. */
  exhausted: z.boolean(),
  /** What could not be used, and what would allow it. */
  notes: z.array(z.string()),
});

export const suggestedSchema = evaluationSchema.extend({
  suggestions: z.array(suggestionSchema),
  links: z.array(foundLinkSchema),
  screening: screeningSchema,
});
export type Suggested = z.infer<typeof suggestedSchema>;

/** Held-out rows that meet a condition, with their mean label and score. */
export const segmentSchema = z.strictObject({
  where: z.string(),
  target: z.string(),
  rows: z.int(),
  label: z.number(),
  score: z.number(),
});
export type Segment = z.infer<typeof segmentSchema>;

/** `share` is of all the squared error that the candidate saves; or, negative, of all that it adds. */
export const gainSegmentSchema = segmentSchema.extend({
  baselineScore: z.number(),
  share: z.number(),
});

/** `mean` is a number's, or for text the share of its commonest value. */
export const stretchSchema = z.strictObject({
  start: z.string(),
  mean: z.number().nullable(),
  missing: z.number(),
});

export const featureProfileSchema = relationSchema.extend({
  /** The mean size of its contribution. */
  importance: z.number().nullable(),
  /** Empty without `time`. */
  overTime: z.array(stretchSchema),
  commonest: z.string().nullable(),
  /** The population stability index from the first third of the rows to the last. */
  shift: z.number().nullable(),
});
export type FeatureProfile = z.infer<typeof featureProfileSchema>;

/** A Parquet file of the rows with the largest errors, and the first of them as text. */
export const worstRowsSchema = z.strictObject({
  path: z.string(),
  columns: z.array(z.string()),
  first: z.array(z.array(z.string())),
});

export const explanationSchema = extractionSchema.extend({
  /** The model that is explained, and the one that `gains` sets it against. */
  explained: selectionSchema,
  comparedWith: selectionSchema.nullable(),
  heldOut: z.int(),
  /** All of them, for each target. A segment is one that errs more than this. */
  overall: z.array(segmentSchema),
  segments: z.array(segmentSchema),
  gains: z.array(gainSegmentSchema),
  worst: worstRowsSchema,
  features: z.array(featureProfileSchema),
  notes: z.array(z.string()),
});
export type Explanation = z.infer<typeof explanationSchema>;
