import { existsSync } from "node:fs";
import { extractorOf } from "../base/names.ts";
import { evaluationSchema, type Evaluation } from "../contract/results.ts";
import { warningSchema } from "../contract/warning-results.ts";
import type { Input } from "../contract/stored.ts";
import { experimentNamed, type Project } from "../project/file/project.ts";
import { leakKeeper } from "../project/runs/kept-leaks.ts";
import { keepVerdict } from "../project/runs/kept-verdicts.ts";
import { Replay, type Replayed } from "../project/runs/replay.ts";
import { storedEvaluation, storedSnapshots } from "../project/runs/stored-results.ts";
import { countTry } from "../project/runs/tries.ts";
import { baselineAt } from "./request/against.ts";
import { ask, scopeFor } from "./request/ask.ts";
import { listsForEach, listsToCompare, questionOn } from "./request/comparison.ts";
import type { Context } from "./context.ts";
import { describeCall, flags, learningOf, withModelLists, type LearningOptions } from "./request/learning.ts";
import { recorded, type Reported, type Run } from "./run.ts";

export interface EvaluateOptions extends LearningOptions {
  add?: string[];
  drop?: string[];
  /** A git ref, whose features and code are the baseline. */
  against?: string;
  /** Judge every feature of `add` by itself, against one baseline. */
  each?: boolean;
}

export type EvaluateResult = Reported<Evaluation & { experiment: string }>;

/** Trains on the experiment's features and on the changed list, and says whether the change helps. */
export async function evaluate(given: Context, options: EvaluateOptions): Promise<EvaluateResult> {
  const { experiment: name, add = [], drop = [], against, force } = options;
  const listing = await withModelLists(given, name);
  const earlier = against === undefined ? undefined : await baselineAt(listing.project, name, against);
  const context = earlier ? { ...listing, project: earlier.project } : listing;
  const { project, session } = context;
  const { features, auxiliaries } = experimentNamed(project, name);
  const { baseline, candidate, each } = options.each
    ? { ...listsForEach(features, add), candidate: null }
    : { ...listsToCompare(features, add, drop), each: [] };
  const request = {
    op: "evaluate",
    baseline: earlier ? { features: earlier.commit.scope.features, without: [] } : baseline,
    candidate: earlier ? (candidate ?? baseline) : candidate,
    against: earlier?.commit ?? null,
    each,
    scope: await scopeFor(context, name, { add, force }),
    learning: learningOf(project, options),
  } as const;
  const words = [
    ...flags("--add", add),
    ...flags("--drop", drop),
    ...flags("--against", against === undefined ? [] : [against]),
    ...(options.each ? ["--each"] : []),
  ];
  const judged = judgedBy(project, options);
  const isWritten = experimentNamed(given.project, name).auxiliaries !== undefined;
  const lists =
    listing === given ? undefined : { features, auxiliaries: isWritten ? undefined : auxiliaries };
  const keepLeaks = await leakKeeper(project, name, request.scope);
  return recorded(context, describeCall(context, "evaluate", options, words), async (run) => {
    const replay = new Replay(project, request, session.driverKey(project));
    // What the commit's code read is not among an answer's inputs.
    const repeated = earlier ? undefined : repeat(run, await replay.find());
    const { value, inputs } = repeated ?? (await ask(run, request, evaluationSchema));
    if (!repeated) await Promise.all([replay.keep(run.id, inputs), countTry(run, name, value)]);
    await keepLeaks(run.id, value);
    for (const extractor of judged) {
      const { verdict, delta, leaks } = value.candidates.find((it) => it.feature === extractor) ?? value;
      if (!verdict) continue;
      const found = { verdict, metric: value.metric, delta, leaks, run: run.id, experiment: name };
      const question = questionOn(given.project, name, extractor);
      await keepVerdict(project, extractor, { format: 1, found, question, lists, inputs });
    }
    return { experiment: name, ...value };
  });
}

/** The verdict on an extractor is that of adding it alone, to the whole experiment. */
function judgedBy(project: Project, options: EvaluateOptions): string[] {
  const { experiment, add = [], drop = [], only = [], zero = [], against, each } = options;
  const isWhole =
    project.sample === undefined && against === undefined && drop.length + only.length + zero.length === 0;
  const { features } = experimentNamed(project, experiment);
  const isAlone = (name: string): boolean =>
    add.every(
      (other) =>
        other === name || (each && !features.includes(extractorOf(other)) && !features.includes(other)),
    );
  return isWhole ? [...new Set(add)].filter(isAlone) : [];
}

/** An earlier run's result and warnings as this run's, if its predictions are still there. */
function repeat(run: Run, earlier: Replayed | undefined): { value: Evaluation; inputs: Input[] } | undefined {
  const evaluation = storedEvaluation(earlier?.record);
  if (!earlier || !evaluation || !existsSync(evaluation.predictions)) return undefined;
  for (const warning of earlier.record.warnings.filter(({ code }) => code !== "not-tracked"))
    run.onEvent?.({ type: "warning", ...warningSchema.parse(warning) });
  for (const snapshot of storedSnapshots(earlier.record)) run.snapshots.set(snapshot.dataset, snapshot);
  const extractors = evaluation.extractors.map((report) => ({ ...report, cached: true }));
  return { value: { ...evaluation, extractors }, inputs: earlier.inputs };
}
