import * as z from "zod";
import { columnList, datasetSchema } from "./dataset-schema.ts";
import { experimentSchema } from "./tasks.ts";
import { matrixNameSchema, matrixSchema } from "./matrix-schema.ts";
import { sizeSchema } from "./sizes.ts";
import { targetSchema } from "./target-schema.ts";

export const PROJECT_FILE = "featureloom.yaml";

// These names become folders in the store.
const name = z
  .string()
  .regex(/^[\p{L}\p{N}_][\p{L}\p{N}_.-]*$/u, "Use only letters, digits, `_`, `-` and `.` in this name.");

export const projectSchema = z.strictObject({
  version: z
    .literal(
      1,
      "This Featureloom reads `version: 1`, without quotes. For a later version, update Featureloom.",
    )
    .default(1)
    .describe("The version of this file's format."),
  extractors: columnList.default(["features"]).describe("The folder, or folders, that hold extractors."),
  vars: z
    .record(z.string(), z.union([z.string(), z.number()]).transform(String))
    .default({})
    .describe("Values for `%(name)s`. A name that is not here is looked for in the environment."),
  packages: z
    .array(z.string().regex(/^\w[^\r\n]*$/, "Name one package, as in `holidays` or `holidays==0.60`."))
    .default([])
    .describe("Python packages to add to the managed environment."),
  spark: z
    .preprocess((value) => (typeof value === "number" ? String(value) : value), z.enum(["3.5", "4.1", "4.3"]))
    .optional()
    .describe("The managed Spark. By default, the newest for which the datasets' connectors are built."),
  cache_limit: sizeSchema
    .default("10g")
    .describe("Beyond this size, the cached results that were used longest ago are removed."),
  datasets: z.record(name, datasetSchema).default({}).describe("The tables that the project reads."),
  experiments: z.record(name, experimentSchema).default({}).describe("The questions that the project asks."),
  matrices: z
    .record(matrixNameSchema, matrixSchema)
    .default({})
    .describe("Sparse columns that are fitted once."),
  targets: z.record(name, targetSchema).default({}).describe("Where Spark can run. `local` always exists."),
  tracking: z
    .strictObject({
      mlflow: z.string().min(1).describe("MLflow's tracking URI. It may name variables."),
    })
    .optional()
    .describe("Where runs and bundles are logged, beside the store."),
});

export type ProjectFile = z.output<typeof projectSchema>;
