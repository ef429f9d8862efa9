import type { Spellings } from "../data/spellings.ts";
import { trainingSchema, tuningSchema, type Training, type Tuning } from "../contract/model-results.ts";
import { leakKeeper } from "../project/runs/kept-leaks.ts";
import { countTry } from "../project/runs/tries.ts";
import { ask, scopeFor } from "./request/ask.ts";
import type { Context } from "./context.ts";
import { describeCall, learningOf, withModelLists, type LearningOptions } from "./request/learning.ts";
import { spellingsOf } from "./request/prediction-input.ts";
import { recorded, type Reported } from "./run.ts";
import { searchOf } from "./request/search.ts";

export interface TrainOptions extends LearningOptions {
  /** First search for the parameters. */
  tune?: boolean;
  /** After testing, train the model that is kept on all rows. */
  refit?: boolean;
}

export type TrainResult = Reported<Training & { experiment: string; spellings: Spellings }>;
export type TuneResult = Reported<Tuning & { experiment: string }>;

/** Trains a model, tests it, and saves it for `predict`. */
export async function train(given: Context, options: TrainOptions): Promise<TrainResult> {
  const { experiment, force, refit = false } = options;
  const context = await withModelLists(given, experiment);
  const learning = learningOf(context.project, options);
  const request = {
    op: "train",
    scope: await scopeFor(context, experiment, { force }),
    ...(options.tune ? searchOf(context.project, experiment, learning) : { learning, tune: null }),
    refit,
  } as const;
  const keepLeaks = await leakKeeper(context.project, experiment, request.scope);
  return recorded(
    context,
    describeCall(context, "train", options, [
      ...(options.tune ? ["--tune"] : []),
      ...(refit ? ["--refit"] : []),
    ]),
    async (run) => {
      const { value } = await ask(run, request, trainingSchema);
      run.keeps.push(...value.keeps);
      await Promise.all([countTry(run, experiment, value), keepLeaks(run.id, value)]);
      return { experiment, ...value, spellings: await spellingsOf(run, request.scope.rows.dataset) };
    },
  );
}

/** Searches for the best parameters on folds of the training rows. A search that was stopped goes on. */
export async function tune(given: Context, options: LearningOptions): Promise<TuneResult> {
  const { experiment, force } = options;
  const context = await withModelLists(given, experiment);
  const request = {
    op: "tune",
    scope: await scopeFor(context, experiment, { force }),
    ...searchOf(context.project, experiment, learningOf(context.project, options)),
  } as const;
  return recorded(context, describeCall(context, "tune", options), async (run) => ({
    experiment,
    ...(await ask(run, request, tuningSchema)).value,
  }));
}
