import { z } from "zod";

/** JSON has no NaN: a number that is undefined travels as null. */
const measure = z.number().nullable();
const metrics = z.record(z.string(), measure);

export const warningSchema = z.strictObject({ code: z.string(), message: z.string() });
export type Warning = z.infer<typeof warningSchema>;

export const extractorReportSchema = z.strictObject({
  name: z.string(),
  cached: z.boolean(),
  columns: z.array(z.string()),
  /** What helpers reported, such as a lookup's match rate. */
  notes: z.array(z.string()),
  /** A Parquet folder of `_row` and the columns, partitioned by `_split`. */
  path: z.string(),
});

/** What every operation on features reports. */
export const extractionSchema = z.strictObject({
  rows: z.strictObject({ train: z.int(), test: z.int() }),
  /** A Parquet folder of the source rows with `_row` and `_label`, partitioned by `_split`. */
  source: z.string(),
  extractors: z.array(extractorReportSchema),
});

export type Extraction = z.infer<typeof extractionSchema>;

export const exportedSchema = extractionSchema.extend({ out: z.string() });
export type Exported = z.infer<typeof exportedSchema>;

export const modelReportSchema = z.strictObject({
  features: z.array(z.string()),
  train: metrics,
  test: metrics,
});
export type ModelReport = z.infer<typeof modelReportSchema>;

/** Points of (false positive rate, true positive rate), thinned for drawing. */
const rocCurve = z.array(z.tuple([z.number(), z.number()]));

/** Candidate minus baseline, with a paired 95% interval from resampling `units` whole `unit`s. */
export const deltaSchema = z.strictObject({
  value: measure,
  low: measure,
  high: measure,
  unit: z.string(),
  units: z.int(),
});

export const evaluationSchema = extractionSchema.extend({
  metric: z.string(),
  baseline: modelReportSchema,
  candidate: modelReportSchema.nullable(),
  delta: deltaSchema.nullable(),
  verdict: z.enum(["better", "worse", "unclear"]).nullable(),
  predictions: z.string(),
  charts: z.strictObject({ roc: z.strictObject({ baseline: rocCurve, candidate: rocCurve.nullable() }) }),
});
export type Evaluation = z.infer<typeof evaluationSchema>;

/** `arrow` is an Arrow file of `fetched` rows, in base64. */
export const previewedSchema = z.strictObject({ arrow: z.string(), fetched: z.int(), rowCount: z.int() });
