import path from "node:path";
import type { Leak } from "../contract/audit-results.ts";
import { pairingsSchema, type Pairing } from "../contract/model-results.ts";
import type { Metrics } from "../contract/results.ts";
import { Cancelled, Failure } from "../base/errors.ts";
import { extractorOf } from "../base/names.ts";
import { changesBetween, type Changes, type Modelled } from "../project/runs/changes.ts";
import { readRun, type RunRecord } from "../project/runs/records.ts";
import {
  storedAudit,
  storedConfig,
  storedEvaluation,
  storedSearches,
} from "../project/runs/stored-results.ts";
import { changedFeatures, leakingFeatures } from "../project/runs/verdict.ts";
import { ask } from "./request/ask.ts";
import type { Context } from "./context.ts";
import { learningOf, withExperiment } from "./request/learning.ts";
import { scopeOf } from "./request/scope.ts";

/** A run stands for its candidate, or else for its only model. */
export interface ComparedRun extends Pick<RunRecord, "id" | "title" | "status" | "started"> {
  metric: string | null;
  train: Metrics;
  test: Metrics;
  leaks: Leak[];
  /** The features that it has beyond the first run's, and did not audit. */
  unaudited: string[];
  /** Against the first run. Null for that run itself, and where either has no model. */
  changes: Changes | null;
  /** This run minus the first, on the first one's metric. The verdict on a run that leaks is `unclear`. */
  pairing: Pairing | null;
  /** Why a later run has no `pairing`. */
  unpaired: string | null;
}

export interface Compared {
  /** Every metric that any of the runs has. */
  metrics: string[];
  runs: ComparedRun[];
}

/** Sets runs beside the first of them. Spark starts only if some were tested on the same rows as that one. */
export async function compareRuns(context: Context, ids: readonly string[]): Promise<Compared> {
  const records = await Promise.all(ids.map((id) => readRun(context.project, id)));
  const models = records.map(modelled);
  const [first, ...later] = models;
  const isPaired = (model: Modelled | undefined): model is Modelled =>
    model !== undefined && model.evaluation.provenance.testRows === first?.evaluation.provenance.testRows;
  const firstLeaks = leakingFeatures(first?.evaluation.leaks ?? []);
  const paired = firstLeaks ? [] : later.filter(isPaired);
  const pairings = first && paired.length > 0 ? await pair(context, first, paired) : [];
  const runs = records.map((record, index): ComparedRun => {
    const { id, title, status, started } = record;
    const leaks = storedAudit(record)?.leaks ?? [];
    const model = models[index];
    const { train = {}, test = {} } = model?.evaluation.candidate ?? model?.evaluation.baseline ?? {};
    const row = { id, title, status, started, metric: model?.evaluation.metric ?? null, train, test };
    const alone = { ...row, leaks, unaudited: [], changes: null, pairing: null, unpaired: null };
    if (index === 0) return alone;
    if (!first || !model) return { ...alone, unpaired: `${model ? "The first run" : "It"} tested no model.` };
    const changed = { ...alone, changes: changesBetween(first, model), unaudited: unaudited(first, model) };
    if (firstLeaks)
      return {
        ...changed,
        unpaired: `The first run has a leak in ${firstLeaks}, so it is no measure of others.`,
      };
    if (!isPaired(model)) return { ...changed, unpaired: "It was tested on other rows." };
    if (typeof pairings === "string") return { ...changed, unpaired: pairings };
    const pairing = pairings[paired.indexOf(model)] ?? null;
    return {
      ...changed,
      pairing: pairing && leaks.length > 0 ? { ...pairing, verdict: "unclear" } : pairing,
    };
  });
  return { metrics: [...new Set(runs.flatMap(({ test }) => Object.keys(test)))], runs };
}

/** `evaluate` audits only what it adds, which need not be all that tells it from another run. */
function unaudited({ evaluation: first }: Modelled, { evaluation: later }: Modelled): string[] {
  const [baseline, candidate] = [first.candidate ?? first.baseline, later.candidate ?? later.baseline];
  const audited = later.audit.features.map(extractorOf);
  return changedFeatures({ baseline, candidate }).added.filter(
    (name) => !audited.includes(extractorOf(name)),
  );
}

function modelled(record: RunRecord): Modelled | undefined {
  const [evaluation, config] = [storedEvaluation(record), storedConfig(record)];
  return evaluation && config && { evaluation, config, tuned: storedSearches(record)?.searches ?? [] };
}

/** One pairing for each of the others, or the reason why there are none. */
async function pair(given: Context, first: Modelled, others: Modelled[]): Promise<Pairing[] | string> {
  const { experiment, datasets, vars, sample, only } = first.config;
  // Only the rows are needed, as they were then.
  const rowsOnly = {
    ...experiment,
    features: [],
    auxiliaries: [],
    slices: [],
    model: { type: "xgboost", params: {} } as const,
  };
  const context = withExperiment(
    { ...given, project: { ...given.project, datasets, vars: { ...given.project.vars, ...vars }, sample } },
    "",
    rowsOnly,
  );
  try {
    const request = {
      op: "compare",
      scope: await scopeOf(context.project, ""),
      learning: learningOf(context.project, { experiment: "", only }),
      testRows: first.evaluation.provenance.testRows,
      pers: Array.from(new Set(first.evaluation.parts.flatMap(({ per }) => per ?? []))),
      // A run that repeated an earlier one points at that run's scores.
      scores: [first, ...others].map(({ evaluation: { predictions, candidate } }) => ({
        run: path.basename(path.dirname(predictions)),
        side: candidate ? ("candidate" as const) : ("baseline" as const),
      })),
    } as const;
    const { pairings } = (
      await ask({ ...context, id: "", keeps: [], snapshots: new Map() }, request, pairingsSchema)
    ).value;
    return pairings ?? "The data has changed since, or this target does not have the runs' scores.";
  } catch (error) {
    if (error instanceof Failure && !(error instanceof Cancelled)) return error.message;
    throw error;
  }
}
