import * as z from "zod";
import {
  learningSchema,
  modelClassSchema,
  selectionSchema,
  taskNameSchema,
  tuneSpecSchema,
} from "./learning-requests.ts";
import { matrixSourceSchema } from "./matrix-stored.ts";

/** How a click log becomes labelled rows. The first five are columns or Spark SQL. */
export const clicksSpecSchema = z.strictObject({
  query: z.string(),
  visit: z.string(),
  hits: z.string(),
  clicked: z.string(),
  normalize: z.string().nullable(),
  per: z.array(z.string()),
  minVisits: z.int(),
  minHits: z.int(),
  maxHits: z.int(),
  sample: z.int().nullable(),
  seed: z.int(),
  gamma: z.number(),
  iterations: z.int(),
});

/** What a Delta, Iceberg, catalog or database table has beyond a location. */
export const tableSpecSchema = z.strictObject({
  /** The version, snapshot, tag or branch that was asked for. */
  version: z.string().nullable(),
  /** The latest commit of a Delta table on this machine, which the runner can see for itself. */
  known: z.strictObject({ version: z.string(), state: z.string() }).nullable(),
  /** Further options, each by the environment variable that holds its value. */
  secrets: z.record(z.string(), z.string()),
  /** A digest of a `url` that is among the secrets, without its passwords. Else empty. */
  connection: z.string(),
  /** When the user last asked for a table without versions to be read again, or empty. */
  refreshed: z.string(),
});

/** A dataset as Spark reads it. The runner has already turned local text files into Parquet. */
export const datasetSourceSchema = z.strictObject({
  /** Where its rows lie. Each kind has a `Source` here, and another in the driver. */
  kind: z.enum(["files", "url", "table"]),
  /** Local files, or the one location of a URL or a table. Null until the runner has imported the dataset. */
  paths: z.array(z.string()).nullable(),
  /** The folder whose `key=value` subfolders are partition columns. */
  basePath: z.string().nullable(),
  /** The location in the project file: datasets that share it hold the same rows. */
  origin: z.string(),
  /** Whether another dataset does. Their rows are matched by `_row`, which then must not depend on `where`. */
  hasTwin: z.boolean(),
  format: z.enum(["parquet", "csv", "json", "orc", "avro", "delta", "iceberg", "jdbc", "catalog"]),
  /** Set for the kind `table`. Bundles of the first release lack the key. */
  table: tableSpecSchema.nullable(),
  /** Options for Spark's reader. */
  options: z.record(z.string(), z.string()),
  /** Names and Spark types: all of a text format's, those to take of a table, or those of Parquet's folders. */
  columns: z.record(z.string(), z.string()).nullable(),
  /** The columns that could not be read as training's were, each with the error for whoever reads it. */
  misfits: z.record(z.string(), z.string()),
  where: z.string().nullable(),
  /** The other datasets that `where` names. */
  reads: z.array(z.string()),
  time: z.string().nullable(),
  /** A length of time after `time`, or the column with the moment from which a row is known. */
  knownAfter: z.string().nullable(),
  /** A length of time before `time`, or `always`. */
  knownAhead: z.string().nullable(),
  id: z.array(z.string()),
  /** Where set, the files and `where` give a click log, and the dataset is the rows labelled from it. */
  clicks: clicksSpecSchema.nullable(),
});
export type DatasetSource = z.infer<typeof datasetSourceSchema>;

export const extractorSourceSchema = z.strictObject({
  name: z.string(),
  kind: z.enum(["feature", "auxiliary"]),
  /** Relative to the project's root. */
  file: z.string(),
  line: z.int(),
});

export const labelSchema = z.strictObject({ name: z.string(), sql: z.string(), column: z.string() });

/** Exactly one of `where`, `dataset` and `fraction` is set. */
export const splitSchema = z.strictObject({
  where: z.string().nullable(),
  dataset: z.string().nullable(),
  fraction: z.number().nullable(),
  holdout: z.string().nullable(),
  /** A length of time. */
  gap: z.string().nullable(),
  /** Into how many periods the test rows are divided. */
  backtest: z.int().nullable(),
});

/** Everything that decides an experiment's training and test rows. */
export const rowsSpecSchema = z.strictObject({
  dataset: z.string(),
  task: taskNameSchema,
  labels: z.array(labelSchema),
  /** Spark SQL for how much each row counts. */
  weight: z.string().nullable(),
  hide: z.array(z.string()),
  split: splitSchema,
  group: z.array(z.string()),
  /** The columns that name the list which a row is ranked in. Empty for a task that scores rows singly. */
  query: z.array(z.string()),
  seed: z.int(),
  /** Keep only a sample: this share of the rows or, from 1 up, about this many. */
  sample: z.number().nullable(),
});
export type RowsSpec = z.infer<typeof rowsSpecSchema>;

/** One experiment of a project, fully resolved: all that the driver needs to compute its features. */
export const scopeSchema = z.strictObject({
  root: z.string(),
  store: z.string(),
  run: z.string(),
  /** Folders, relative to the root, from which project modules are imported. */
  importRoots: z.array(z.string()),
  extractors: z.array(extractorSourceSchema),
  datasets: z.record(z.string(), datasetSourceSchema),
  rows: rowsSpecSchema,
  /** The experiment's features, then any that the run adds. */
  features: z.array(z.string()),
  /** The matrices among the features, as `ads` or `ads@3`. */
  matrices: z.record(z.string(), matrixSourceSchema),
  /** The auxiliaries in which keys are looked up, in order. */
  auxiliaries: z.array(z.string()),
  /** The features whose leaks are none, each with the user's reason. */
  accept: z.record(z.string(), z.string()),
  /** The fingerprint of each thing that a cache entry can depend on and that only the runner knows. */
  settings: z.record(z.string(), z.string()),
  /** Where keys stand in the project file, such as `label` or `datasets.flights.where`, for errors. */
  lines: z.record(z.string(), z.int()),
  /** Recompute what the run reads, even where the cache is valid. */
  force: z.boolean(),
});
export type Scope = z.infer<typeof scopeSchema>;

// A request that names a file does so in a field of `RequestFiles`, or no target will carry it.

export const extractRequestSchema = z.strictObject({
  op: z.literal("extract"),
  scope: scopeSchema,
  names: z.array(z.string()),
});

export const exportRequestSchema = z.strictObject({
  op: z.literal("export"),
  scope: scopeSchema,
  out: z.string(),
  /** Also write the features as one vector with named slots. */
  vector: z.boolean(),
});

const learner = { scope: scopeSchema, learning: learningSchema };

/** The project's code as a commit had it. */
export const commitSchema = z.strictObject({
  /** As the user gave it. */
  ref: z.string(),
  id: z.string(),
  /** The project's folder, and each file in Base64, relative to the repository. */
  root: z.string(),
  files: z.record(z.string(), z.string()),
  /** The project's files that have changed since, and were too large to send. */
  leftOut: z.array(z.string()),
  scope: scopeSchema.pick({
    importRoots: true,
    extractors: true,
    features: true,
    matrices: true,
    auxiliaries: true,
    settings: true,
  }),
});
export type Commit = z.infer<typeof commitSchema>;

export const evaluateRequestSchema = z.strictObject({
  op: z.literal("evaluate"),
  ...learner,
  baseline: selectionSchema,
  candidate: selectionSchema.nullable(),
  /** Where set, the baseline's features are computed by this code. */
  against: commitSchema.nullable(),
  /** In the place of one candidate: several, each by the feature that it adds. */
  each: z.array(z.strictObject({ feature: z.string(), selection: selectionSchema })),
});

export const ablateRequestSchema = z.strictObject({
  op: z.literal("ablate"),
  ...learner,
  /** What to leave out, one at a time. If empty, each feature, or each slot of the only one. */
  names: z.array(z.string()),
});

/** `on` maps the rows' columns to the dataset's. */
export const linkSchema = z.strictObject({ dataset: z.string(), on: z.record(z.string(), z.string()) });

export const suggestRequestSchema = z.strictObject({
  op: z.literal("suggest"),
  ...learner,
  /** Null to have them detected, in the `others`. */
  links: z.array(linkSchema).nullable(),
  others: z.array(z.string()),
  most: z.int(),
  /** In seconds; `started` since 1970, by the runner's clock. */
  budget: z.number(),
  started: z.number(),
  /** Where the files would go, relative to the project's root, and the names that they must not have. */
  folder: z.string(),
  taken: z.array(z.string()),
});

export const explainRequestSchema = z.strictObject({
  op: z.literal("explain"),
  ...learner,
  baseline: selectionSchema,
  candidate: selectionSchema.nullable(),
});

export const auditRequestSchema = z.strictObject({ op: z.literal("audit"), ...learner });

export const tuneRequestSchema = z.strictObject({ op: z.literal("tune"), ...learner, tune: tuneSpecSchema });

export const trainRequestSchema = z.strictObject({
  op: z.literal("train"),
  ...learner,
  tune: tuneSpecSchema.nullable(),
  /** After testing, train the model that is kept on all rows. */
  refit: z.boolean(),
});

export const predictRequestSchema = z.strictObject({
  op: z.literal("predict"),
  scope: scopeSchema,
  model: z.string(),
  input: datasetSourceSchema,
  out: z.string(),
  overwrite: z.boolean(),
  layout: z.enum(["parquet-folder", "parquet", "csv", "headless-csv"]),
  drift: z.boolean(),
});

/** Where a dataset lies, and how Spark alone would read it. */
export const whereaboutsSchema = z.strictObject({
  /** Null if Spark cannot read it there, or if it holds a secret. */
  location: z.string().nullable(),
  ...datasetSourceSchema.pick({ format: true, options: true, columns: true, table: true }).shape,
  /** How a missing number, time or truth may be spelled. */
  nulls: z.array(z.string()),
});
export type Whereabouts = z.infer<typeof whereaboutsSchema>;

export const bundleRequestSchema = z.strictObject({
  op: z.literal("bundle"),
  scope: scopeSchema,
  model: z.string(),
  experiment: z.string(),
  trainedBy: z.string(),
  /** Featureloom's own. */
  version: z.string(),
  whereabouts: z.record(z.string(), whereaboutsSchema),
  out: z.string(),
  overwrite: z.boolean(),
});

/** The paired verdict of each later run's test scores against the first one's. */
export const compareRequestSchema = z.strictObject({
  op: z.literal("compare"),
  ...learner,
  testRows: z.string(),
  /** The values of `per` that have a model in all of the runs. */
  pers: z.array(z.string()),
  scores: z.array(z.strictObject({ run: z.string(), side: z.enum(["baseline", "candidate"]) })),
});

/** Asks a custom model which extractors and auxiliaries it lists. */
export const inspectModelRequestSchema = z.strictObject({
  op: z.literal("inspect-model"),
  scope: scopeSchema,
  source: modelClassSchema,
});

/** Rows of data that only Spark can read. `sql` and `where` are Spark SQL. */
export const previewRequestSchema = z.strictObject({
  op: z.literal("preview"),
  input: datasetSourceSchema,
  /** Extractors' output folders, to join by `_row`. */
  features: z.array(z.string()),
  sql: z.string().nullable(),
  where: z.array(z.string()),
  sort: z.array(z.strictObject({ column: z.string(), descending: z.boolean() })),
  offset: z.int(),
  limit: z.int(),
});
export type PreviewRequest = z.infer<typeof previewRequestSchema>;

const matrixRequest = z.strictObject({ scope: scopeSchema, matrix: matrixSourceSchema });
export const matrixCheckRequestSchema = matrixRequest.extend({ op: z.literal("matrix-check") });
export const matrixFitRequestSchema = matrixRequest.extend({ op: z.literal("matrix-fit") });
export const matrixApplyRequestSchema = matrixRequest.extend({
  op: z.literal("matrix-apply"),
  /** Files, or else a table in the catalog. */
  input: datasetSourceSchema.nullable(),
  table: z.string().nullable(),
  idColumns: z.array(z.string()),
  layout: z.enum(["vector", "long"]),
  out: z.string(),
  overwrite: z.boolean(),
});

export const requestSchema = z.discriminatedUnion("op", [
  matrixCheckRequestSchema,
  matrixFitRequestSchema,
  matrixApplyRequestSchema,
  extractRequestSchema,
  exportRequestSchema,
  evaluateRequestSchema,
  ablateRequestSchema,
  suggestRequestSchema,
  explainRequestSchema,
  auditRequestSchema,
  tuneRequestSchema,
  trainRequestSchema,
  predictRequestSchema,
  bundleRequestSchema,
  compareRequestSchema,
  inspectModelRequestSchema,
]);
export type Request = z.infer<typeof requestSchema>;

/** Has a driver on this machine act on a store that it can reach and the runner cannot. */
export const carryRequestSchema = z.strictObject({
  op: z.literal("carry"),
  action: z.enum(["names", "size", "upload", "download", "remove"]),
  location: z.string(),
  /** Paths on this machine, by their names under the location. That of a download has the empty name. */
  files: z.record(z.string(), z.string()),
});
export type CarryRequest = z.infer<typeof carryRequestSchema>;

/** Asks a Spark Connect server what it runs. */
export const serverRequestSchema = z.strictObject({ op: z.literal("server") });

/** All that a driver answers. */
export type Asked = Request | PreviewRequest | CarryRequest | z.infer<typeof serverRequestSchema>;
