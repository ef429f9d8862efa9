import { existsSync } from "node:fs";
import type { Selection } from "../driver/learning-requests.ts";
import { evaluationSchema, type Evaluation } from "../driver/results.ts";
import { UsageError } from "../errors.ts";
import { experimentNamed } from "../project/project.ts";
import type { RunRecord } from "../runs/records.ts";
import { Replay } from "../runs/replay.ts";
import { storedEvaluation } from "../runs/stored-results.ts";
import { countTry } from "../runs/tries.ts";
import { ask, scopeFor } from "./request/ask.ts";
import type { Context } from "./context.ts";
import { describeCall, flags, learningOf, withModelLists, type LearningOptions } from "./request/learning.ts";
import { recorded, type Reported, type Run } from "./run.ts";

export interface EvaluateOptions extends LearningOptions {
  add?: string[];
  drop?: string[];
}

export type EvaluateResult = Reported<Evaluation & { experiment: string }>;

/** Trains on the experiment's features and on the changed list, and says whether the change helps. */
export async function evaluate(given: Context, options: EvaluateOptions): Promise<EvaluateResult> {
  const { experiment: name, add = [], drop = [], force } = options;
  const context = await withModelLists(given, name);
  const { project, session } = context;
  const request = {
    op: "evaluate",
    ...listsToCompare(experimentNamed(project, name).features, add, drop),
    scope: await scopeFor(context, name, { add, force }),
    learning: learningOf(project, options),
  } as const;
  const words = [...flags("--add", add), ...flags("--drop", drop)];
  return recorded(context, describeCall(context, "evaluate", options, words), async (run) => {
    const replay = new Replay(project, request, session.driverKey(project));
    const repeated = repeat(run, await replay.find());
    if (repeated) return { experiment: name, ...repeated };
    const { value, inputs } = await ask(run, request, evaluationSchema);
    await Promise.all([replay.keep(run.id, inputs), countTry(run, name, value)]);
    return { experiment: name, ...value };
  });
}

/**
 * Adding what is listed already, itself or as part of a listed feature, compares without it against with it.
 * Only the driver knows a feature's columns and slots, so it is left to find what is dropped but not listed.
 */
export function listsToCompare(
  listed: string[],
  add: string[],
  drop: string[],
): { baseline: Selection; candidate: Selection | null } {
  const both = drop.find((name) => add.includes(name));
  if (both !== undefined) throw new UsageError("usage", `"${both}" is both added and dropped. Choose one.`);
  const kept = listed.filter((name) => !drop.includes(name));
  const isPart = (name: string): boolean => kept.some((whole) => name.startsWith(`${whole}.`));
  const except = (names: string[], omitted: string[]): Selection => ({
    features: [...new Set(names)].filter((name) => !omitted.includes(name)),
    without: omitted.filter((name) => !listed.includes(name)),
  });
  const baseline = except(
    listed,
    add.filter((name) => listed.includes(name) || isPart(name)),
  );
  const candidate = except([...listed, ...add.filter((name) => !isPart(name))], drop);
  return { baseline, candidate: add.length + drop.length > 0 ? candidate : null };
}

/** An earlier run's result and warnings as this run's, if its predictions are still there. */
function repeat(run: Run, earlier: RunRecord | undefined): Evaluation | undefined {
  const evaluation = storedEvaluation(earlier);
  if (!earlier || !evaluation || !existsSync(evaluation.predictions)) return undefined;
  for (const warning of earlier.warnings) run.onEvent?.({ type: "warning", ...warning });
  return { ...evaluation, extractors: evaluation.extractors.map((report) => ({ ...report, cached: true })) };
}
