import { z } from "zod";

const settings = z.record(z.string(), z.union([z.string(), z.number(), z.boolean()]).transform(String));

export const targetSchema = z.strictObject({
  type: z.enum(["local"]).default("local").describe("Where Spark runs."),
  python: z.string().optional().describe("A Python that has PySpark, instead of the managed one."),
  java_home: z.string().optional().describe("The Java installation to use."),
  spark_home: z.string().optional().describe("The Spark installation to use."),
  spark_conf: settings.default({}).describe("Spark configuration, as for `--conf`."),
  environment: settings.default({}).describe("Environment variables for the driver and the workers."),
  store: z.string().optional().describe("Where results are kept. `.featureloom` in the project by default."),
});

export type TargetConfig = z.output<typeof targetSchema>;
