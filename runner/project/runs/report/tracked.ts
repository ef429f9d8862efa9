// A run as MLflow takes it. runner/python/track_in_mlflow.py sends this.
import { isRemote } from "../../../base/locations.ts";
import { bundledSchema } from "../../../contract/model-results.ts";
import type { Metrics } from "../../../contract/results.ts";
import type { RunRecord } from "../records.ts";
import { storedConfig, storedEvaluation, storedSearches, storedTraining } from "../stored-results.ts";
import { runOutcome, runSentence } from "./findings.ts";
import { runHtml } from "./html.ts";
import { runMarkdown } from "./markdown.ts";

export interface Tracked {
  format: 1;
  id: string;
  experiment: string;
  title: string;
  /** Milliseconds since 1970. */
  started: number;
  finished: number;
  params: Record<string, string>;
  metrics: Record<string, number>;
  tags: Record<string, string>;
  /** Text, by file name. */
  artifacts: Record<string, string>;
  /** A folder on this machine. */
  bundle: string | null;
}

const COMMANDS = ["evaluate", "suggest", "audit", "ablate", "tune", "train", "bundle"];

/** Undefined for a run that says nothing about a model. `trained` is the run whose model a bundle holds. */
export function asTracked(record: RunRecord, trained: RunRecord = record): Tracked | undefined {
  const { id, command, title, experiment, target, started, finished } = record;
  if (experiment === null || !COMMANDS.includes(command)) return undefined;
  const out = bundledSchema.strip().safeParse(record.result).data?.out;
  const tags = {
    command,
    target,
    verdict: runOutcome(trained)?.toLowerCase(),
    trained_by: out && trained.id,
    bundle: out,
  };
  return {
    format: 1,
    id,
    experiment,
    title,
    started: Date.parse(started),
    finished: Date.parse(finished ?? started),
    params: asText(paramsOf(trained)),
    metrics: metricsOf(trained),
    tags: asText({ ...prefixed("featureloom.", tags), "mlflow.note.content": runSentence(trained) }),
    artifacts: { "report.html": runHtml(trained), "report.md": runMarkdown(trained) },
    bundle: out === undefined || isRemote(out) ? null : out,
  };
}

function paramsOf(record: RunRecord): Record<string, unknown> {
  const [config, evaluation] = [storedConfig(record), storedEvaluation(record)];
  if (!config) return {};
  const { dataset, task, label, split, seed, per, model, features } = config.experiment;
  const [search, ...others] = storedSearches(record)?.searches ?? [];
  return {
    ...{ dataset, task, label, split, seed, per, sample: config.sample },
    features: (evaluation?.candidate ?? evaluation?.baseline)?.features ?? features,
    baseline_features: evaluation?.candidate ? evaluation.baseline.features : undefined,
    against: evaluation?.against?.commit,
    refit_rows: storedTraining(record)?.refit?.rows,
    model: model.type,
    ...prefixed("model.", search && others.length === 0 ? search.params : model.params),
  };
}

function metricsOf(record: RunRecord): Record<string, number> {
  const evaluation = storedEvaluation(record);
  if (!evaluation) return {};
  const { baseline, candidate, constant, delta, rows } = evaluation;
  const all: Metrics = {
    ...prefixed("test_", (candidate ?? baseline).test),
    ...prefixed("train_", (candidate ?? baseline).train),
    ...prefixed("baseline_test_", candidate ? baseline.test : {}),
    ...prefixed("constant_test_", constant),
    ...prefixed("holdout_", storedTraining(record)?.holdout?.metrics ?? {}),
    ...prefixed("rows_", rows),
    ...(delta && { delta: delta.value, delta_low: delta.low, delta_high: delta.high }),
  };
  // MLflow refuses the `@` of `ndcg@10`.
  return Object.fromEntries(
    Object.entries(all).flatMap(([name, value]) =>
      value === null ? [] : [[name.replace("@", "_at_"), value]],
    ),
  );
}

function prefixed<T>(prefix: string, values: Record<string, T>): Record<string, T> {
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [prefix + name, value]));
}

function asText(values: Record<string, unknown>): Record<string, string> {
  const given = Object.entries(values).filter(([, value]) => value !== undefined);
  return Object.fromEntries(
    given.map(([name, it]) => [name, typeof it === "string" ? it : JSON.stringify(it)]),
  );
}
