import { explanationSchema, type Explanation } from "../contract/idea-results.ts";
import { experimentNamed } from "../project/file/project.ts";
import type { Context } from "./context.ts";
import { ask, scopeFor } from "./request/ask.ts";
import { listsToCompare } from "./request/comparison.ts";
import { describeCall, flags, learningOf, withModelLists, type LearningOptions } from "./request/learning.ts";
import { recorded, type Reported } from "./run.ts";

export interface ExplainOptions extends LearningOptions {
  /** With either of these the changed model is explained, and where it gains. */
  add?: string[];
  drop?: string[];
}

export type ExplainResult = Reported<Explanation & { experiment: string }>;

/** Says where a model errs and what it leans on, from held-out folds of the training rows. */
export async function explain(given: Context, options: ExplainOptions): Promise<ExplainResult> {
  const { experiment, add = [], drop = [], force } = options;
  const context = await withModelLists(given, experiment);
  const request = {
    op: "explain",
    ...listsToCompare(experimentNamed(context.project, experiment).features, add, drop),
    scope: await scopeFor(context, experiment, { add, force }),
    learning: learningOf(context.project, options),
  } as const;
  const words = [...flags("--add", add), ...flags("--drop", drop)];
  return recorded(context, describeCall(context, "explain", options, words), async (run) => ({
    experiment,
    ...(await ask(run, request, explanationSchema)).value,
  }));
}
