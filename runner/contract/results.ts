import * as z from "zod";
import { auditedSchema } from "./audit-results.ts";
import { modelChartsSchema } from "./chart-results.ts";
import { paramsSchema, selectionSchema, taskNameSchema } from "./learning-requests.ts";
import { queryReportSchema } from "./ranking-results.ts";

/** JSON has no NaN: a number that is undefined travels as null. */
const measure = z.number().nullable();
export const metricsSchema = z.record(z.string(), measure);
export type Metrics = z.infer<typeof metricsSchema>;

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
  /** Whether these rows are only a sample of the experiment's. */
  sample: z.boolean(),
  /** A Parquet folder of the source rows with `_row` and `_label`, partitioned by `_split`. */
  source: z.string(),
  extractors: z.array(extractorReportSchema),
});

export type Extraction = z.infer<typeof extractionSchema>;

export const exportedSchema = extractionSchema.extend({ out: z.string() });
export type Exported = z.infer<typeof exportedSchema>;

export const modelReportSchema = selectionSchema.extend({ train: metricsSchema, test: metricsSchema });
export type ModelReport = z.infer<typeof modelReportSchema>;

/** Candidate minus baseline, with a paired 95% interval from resampling `units` whole `unit`s. */
export const deltaSchema = z.strictObject({
  value: measure,
  low: measure,
  high: measure,
  unit: z.string(),
  units: z.int(),
  /** Where the units recur: how many periods were resampled as well. */
  periods: z.int().nullable().default(null),
  /** The true change that these test rows would show four times out of five. */
  detectable: measure,
});
export type Delta = z.infer<typeof deltaSchema>;

export const verdictSchema = z.enum(["better", "worse", "unclear"]);
export type Verdict = z.infer<typeof verdictSchema>;

export const sliceScoresSchema = z.strictObject({
  constant: metricsSchema,
  baseline: metricsSchema,
  candidate: metricsSchema.nullable(),
});

/** The test rows by the values or quantiles of one column. `mean` counts each value once. */
export const sliceReportSchema = z.strictObject({
  column: z.string(),
  values: z.array(sliceScoresSchema.extend({ value: z.string(), rows: z.int() })),
  mean: sliceScoresSchema,
});
export type SliceReport = z.infer<typeof sliceReportSchema>;

/** One model, or two and the verdict between them. */
export const judgementSchema = z.strictObject({
  /** Test metrics of always predicting the training rows' mean label. */
  constant: metricsSchema,
  /** For ranking: test metrics of the order that was shown, where that is known. */
  displayed: metricsSchema.nullable(),
  baseline: modelReportSchema,
  candidate: modelReportSchema.nullable(),
  delta: deltaSchema.nullable(),
  verdict: verdictSchema.nullable(),
  slices: z.array(sliceReportSchema),
  /** Null for the mean of several parts, each of which has its own. */
  charts: z.strictObject({ baseline: modelChartsSchema, candidate: modelChartsSchema.nullable() }).nullable(),
});
export type Judgement = z.infer<typeof judgementSchema>;

/** The model of one label, for one value of `per`. */
export const partReportSchema = judgementSchema.extend({
  label: z.string(),
  per: z.string().nullable(),
  rows: z.strictObject({ train: z.int(), test: z.int() }),
});
export type PartReport = z.infer<typeof partReportSchema>;

/** One period of a backtest, from the `first` to the `last` time of its test rows, with its test metrics. */
export const periodSchema = z.strictObject({
  first: z.string(),
  last: z.string(),
  rows: z.strictObject({ train: z.int(), test: z.int() }),
  baseline: metricsSchema,
  candidate: metricsSchema.nullable(),
  delta: deltaSchema.nullable(),
  verdict: verdictSchema.nullable(),
});
export type Period = z.infer<typeof periodSchema>;

export const auditReportSchema = extractionSchema.extend(auditedSchema.shape);
export type AuditReport = z.infer<typeof auditReportSchema>;

/** What a result came from. Fingerprints are equal exactly where what they stand for is. */
export const provenanceSchema = z.strictObject({
  versions: z.record(z.string(), z.string()),
  data: z.string(),
  testRows: z.string(),
  /** The features, code and parameters of the candidate, or else of the only model. */
  model: z.string(),
  /** A folder with a copy of the project's code that ran, and each file's fingerprint. */
  code: z.strictObject({ folder: z.string(), files: z.record(z.string(), z.string()) }),
});

/** One of several features that were each added to the same baseline. */
export const contenderSchema = z.strictObject({
  feature: z.string(),
  train: metricsSchema,
  test: metricsSchema,
  delta: deltaSchema,
  verdict: verdictSchema,
  leaks: auditedSchema.shape.leaks,
  /** As in the provenance. */
  model: z.string(),
});
export type Contender = z.infer<typeof contenderSchema>;

/** What the scores say, before the audit has had its word. */
export const firstVerdictSchema = z.strictObject({
  metric: z.string(),
  delta: deltaSchema,
  verdict: verdictSchema,
});
export type FirstVerdict = z.infer<typeof firstVerdictSchema>;

export const evaluationSchema = extractionSchema.extend({
  ...judgementSchema.shape,
  ...auditedSchema.shape,
  task: taskNameSchema,
  metric: z.string(),
  /** Empty for one label without `per`. Otherwise the keys above hold the mean of these. */
  parts: z.array(partReportSchema),
  /** Empty without a `backtest`. */
  periods: z.array(periodSchema).default([]),
  /** With `--each`, in the order given. All intervals together hold with 95% confidence. */
  candidates: z.array(contenderSchema).default([]),
  /** With `--against`: the commit whose code gave the baseline, and the features of both sides that differ. */
  against: z
    .strictObject({ ref: z.string(), commit: z.string(), changed: z.array(z.string()) })
    .nullable()
    .default(null),
  /** Null unless the task is ranking. */
  queries: queryReportSchema.nullable(),
  predictions: z.string(),
  trainedIn: z.enum(["driver", "spark"]),
  provenance: provenanceSchema,
});
export type Evaluation = z.infer<typeof evaluationSchema>;

/** `arrow` is an Arrow file of `fetched` rows, in base64. */
export const previewedSchema = z.strictObject({ arrow: z.string(), fetched: z.int(), rowCount: z.int() });

/** One set of parameters, with the experiment's metric on each fold's held-out rows, and the means. */
export const trialSchema = z.strictObject({
  number: z.int(),
  per: z.string().nullable(),
  /** Names the step of a search that has several. */
  stage: z.string().nullable(),
  params: paramsSchema,
  folds: z.array(measure),
  test: measure,
  train: measure,
  /** An earlier run had finished it. */
  resumed: z.boolean(),
});
export type Trial = z.infer<typeof trialSchema>;

/** What a Spark Connect server runs. `libraries` has the versions of those that its workers can import. */
export const serverSchema = z.strictObject({
  spark: z.string(),
  python: z.string(),
  libraries: z.record(z.string(), z.string()),
});
