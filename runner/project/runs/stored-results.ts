// What a run's record holds, read back with its types.
import * as z from "zod";
import type { Spellings } from "../../data/spellings.ts";
import { auditSchema, leakSchema } from "../../contract/audit-results.ts";
import { explanationSchema, suggestedSchema, type Explanation } from "../../contract/idea-results.ts";
import {
  ablationSchema,
  predictionSchema,
  trainingSchema,
  tuningSchema,
  type Ablation,
  type Training,
  type Tuning,
} from "../../contract/model-results.ts";
import { evaluationSchema, type AuditReport, type Evaluation } from "../../contract/results.ts";
import { snapshotSchema, type Snapshot } from "../../contract/stored.ts";
import { datasetSchema } from "../file/dataset-schema.ts";
import { experimentSchema } from "../file/tasks.ts";
import type { RunRecord } from "./records.ts";

const configSchema = z.object({
  experiment: experimentSchema,
  datasets: z.record(z.string(), datasetSchema),
  vars: z.record(z.string(), z.string()),
  sample: z.number().optional(),
  only: z.array(z.string()).default([]),
  zero: z.array(z.string()).default([]),
});
export type StoredConfig = z.output<typeof configSchema>;

/** The experiment and the datasets as they were when a model ran. */
export function storedConfig({ config }: RunRecord): StoredConfig | undefined {
  return configSchema.safeParse(config).data;
}

/** The evaluation in a run's record, if it holds one: those of `evaluate`, `ablate` and `train` do. */
export function storedEvaluation(record: Pick<RunRecord, "result"> | undefined): Evaluation | undefined {
  return storedEvaluationSchema.safeParse(record?.result).data;
}

const storedEvaluationSchema = evaluationSchema.strip();

/** That of `audit`, or the one in an evaluation. The first release had none. */
export function storedAudit({
  result,
}: Pick<RunRecord, "result">): Pick<AuditReport, "leaks" | "audit" | "sample"> | undefined {
  return storedAuditSchema.safeParse(result).data;
}

const storedAuditSchema = z.object({ leaks: z.array(leakSchema), audit: auditSchema, sample: z.boolean() });

export function storedAblation({ result }: Pick<RunRecord, "result">): Ablation | undefined {
  return ablationSchema.strip().safeParse(result).data;
}

const storedSuggestionsSchema = z.object({
  suggestions: suggestedSchema.shape.suggestions,
  written: z.array(z.string()).default([]),
  links: suggestedSchema.shape.links.default([]),
  screening: suggestedSchema.shape.screening.optional(),
});
export type StoredSuggestions = z.infer<typeof storedSuggestionsSchema>;

/** A run that ended early has no `screening`. */
export function storedSuggestions({ result }: Pick<RunRecord, "result">): StoredSuggestions | undefined {
  return storedSuggestionsSchema.safeParse(result).data;
}

export function storedExplanation({ result }: Pick<RunRecord, "result">): Explanation | undefined {
  return explanationSchema.strip().safeParse(result).data;
}

export function storedTraining({ result }: Pick<RunRecord, "result">): Training | undefined {
  return trainingSchema.strip().safeParse(result).data;
}

const storedPredictionSchema = predictionSchema.strip().extend({ trainedBy: z.string() });

export function storedPrediction({
  result,
}: Pick<RunRecord, "result">): z.infer<typeof storedPredictionSchema> | undefined {
  return storedPredictionSchema.safeParse(result).data;
}

/** How training's files wrote their values. The first release did not keep it. */
export function storedSpellings({ result }: Pick<RunRecord, "result">): Spellings | undefined {
  return z.object({ spellings: z.record(z.string(), z.string()) }).safeParse(result).data?.spellings;
}

/** Those of `tune`, or of `train --tune`. */
export function storedSearches({
  result,
}: Pick<RunRecord, "result">): Pick<Tuning, "metric" | "searches"> | undefined {
  const found = tuningSchema.strip().safeParse(result).data;
  return found?.searches.length ? found : undefined;
}

export function storedSnapshots({ result }: Pick<RunRecord, "result">): Snapshot[] {
  return z.object({ snapshots: z.array(snapshotSchema) }).safeParse(result).data?.snapshots ?? [];
}
