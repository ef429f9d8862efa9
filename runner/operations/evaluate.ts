import { existsSync } from "node:fs";
import { evaluationSchema, type Evaluation } from "../contract/results.ts";
import { warningSchema } from "../contract/warning-results.ts";
import type { Input } from "../contract/stored.ts";
import { experimentNamed, type Project } from "../project/file/project.ts";
import { leakKeeper } from "../project/runs/kept-leaks.ts";
import { keepVerdict } from "../project/runs/kept-verdicts.ts";
import { Replay, type Replayed } from "../project/runs/replay.ts";
import { storedEvaluation } from "../project/runs/stored-results.ts";
import { countTry } from "../project/runs/tries.ts";
import { baselineAt } from "./request/against.ts";
import { ask, scopeFor } from "./request/ask.ts";
import { listsToCompare, questionOn } from "./request/comparison.ts";
import type { Context } from "./context.ts";
import { describeCall, flags, learningOf, withModelLists, type LearningOptions } from "./request/learning.ts";
import { recorded, type Reported, type Run } from "./run.ts";

export interface EvaluateOptions extends LearningOptions {
  add?: string[];
  drop?: string[];
  /** A git ref, whose features and code are the baseline. */
  against?: string;
}

export type EvaluateResult = Reported<Evaluation & { experiment: string }>;

/** Trains on the experiment's features and on the changed list, and says whether the change helps. */
export async function evaluate(given: Context, options: EvaluateOptions): Promise<EvaluateResult> {
  const { experiment: name, add = [], drop = [], against, force } = options;
  const listing = await withModelLists(given, name);
  const earlier = against === undefined ? undefined : await baselineAt(listing.project, name, against);
  const context = earlier ? { ...listing, project: earlier.project } : listing;
  const { project, session } = context;
  const { baseline, candidate } = listsToCompare(experimentNamed(project, name).features, add, drop);
  const request = {
    op: "evaluate",
    baseline: earlier ? { features: earlier.commit.scope.features, without: [] } : baseline,
    candidate: earlier ? (candidate ?? baseline) : candidate,
    against: earlier?.commit ?? null,
    scope: await scopeFor(context, name, { add, force }),
    learning: learningOf(project, options),
  } as const;
  const words = [
    ...flags("--add", add),
    ...flags("--drop", drop),
    ...flags("--against", against === undefined ? [] : [against]),
  ];
  const judged = judgedBy(project, options);
  const question = judged === undefined ? "" : questionOn(given.project, name, judged);
  const { features, auxiliaries } = experimentNamed(project, name);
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
    const { verdict, metric, delta, leaks } = value;
    if (judged !== undefined && verdict) {
      const found = { verdict, metric, delta, leaks, run: run.id, experiment: name };
      await keepVerdict(project, judged, { format: 1, found, question, lists, inputs });
    }
    return { experiment: name, ...value };
  });
}

/** Only a run that adds one extractor, to the whole experiment, gives the verdict on that extractor. */
function judgedBy({ sample }: Project, options: EvaluateOptions): string | undefined {
  const { add = [], drop = [], only = [], zero = [], against } = options;
  const isWhole =
    sample === undefined && against === undefined && drop.length + only.length + zero.length === 0;
  return isWhole && new Set(add).size === 1 ? add[0] : undefined;
}

/** An earlier run's result and warnings as this run's, if its predictions are still there. */
function repeat(run: Run, earlier: Replayed | undefined): { value: Evaluation; inputs: Input[] } | undefined {
  const evaluation = storedEvaluation(earlier?.record);
  if (!earlier || !evaluation || !existsSync(evaluation.predictions)) return undefined;
  for (const warning of earlier.record.warnings.filter(({ code }) => code !== "not-tracked"))
    run.onEvent?.({ type: "warning", ...warningSchema.parse(warning) });
  const extractors = evaluation.extractors.map((report) => ({ ...report, cached: true }));
  return { value: { ...evaluation, extractors }, inputs: earlier.inputs };
}
