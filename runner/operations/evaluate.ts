import { existsSync } from "node:fs";
import { evaluationSchema, type Evaluation } from "../driver/results.ts";
import { UsageError } from "../errors.ts";
import { suggest } from "../names.ts";
import { experimentNamed } from "../project/project.ts";
import type { RunRecord } from "../runs/records.ts";
import { Replay } from "../runs/replay.ts";
import { ask, scopeFor } from "./ask.ts";
import type { Context } from "./context.ts";
import { recorded, type Reported, type Run } from "./run.ts";

export interface EvaluateOptions {
  experiment: string;
  add?: string[];
  drop?: string[];
  force?: boolean;
}

export type EvaluateResult = Reported<Evaluation & { experiment: string }>;

/** Trains on the experiment's features and on the changed list, and says whether the change helps. */
export async function evaluate(context: Context, options: EvaluateOptions): Promise<EvaluateResult> {
  const { project, session } = context;
  const { experiment: name, add = [], drop = [], force } = options;
  const experiment = experimentNamed(project, name);
  const request = {
    op: "evaluate",
    ...listsToCompare(experiment.features, add, drop),
    scope: await scopeFor(context, name, { add, force }),
    model: experiment.model,
    minEffect: experiment.min_effect,
  } as const;
  const changes = [
    ...add.map((feature) => `--add ${feature}`),
    ...drop.map((feature) => `--drop ${feature}`),
  ];
  const config = { add, drop, experiment, datasets: project.datasets };
  const about = {
    command: "evaluate",
    title: ["evaluate", name, ...changes].join(" "),
    experiment: name,
    config,
  };
  return recorded(context, about, async (run) => {
    const replay = new Replay(project, request, session.driverKey(project));
    const repeated = repeat(run, await replay.find());
    if (repeated) return { experiment: name, ...repeated };
    const { value, inputs } = await ask(run, request, evaluationSchema);
    await replay.keep(run.id, inputs);
    return { experiment: name, ...value };
  });
}

/** Adding a feature that is listed already compares without it against with it. */
export function listsToCompare(
  listed: string[],
  add: string[],
  drop: string[],
): { baseline: string[]; candidate: string[] | null } {
  for (const name of drop) {
    if (add.includes(name)) throw new UsageError("usage", `"${name}" is both added and dropped. Choose one.`);
    if (listed.includes(name)) continue;
    throw new UsageError(
      "usage",
      `"${name}" is not among the experiment's features. ${suggest(name, listed)}`,
    );
  }
  const baseline = [...new Set(listed)].filter((name) => !add.includes(name));
  const candidate = [...new Set([...listed, ...add])].filter((name) => !drop.includes(name));
  return { baseline, candidate: add.length + drop.length > 0 ? candidate : null };
}

/** An earlier run's result and warnings as this run's, if its predictions are still there. */
function repeat(run: Run, earlier: RunRecord | undefined): Evaluation | undefined {
  const evaluation = storedEvaluation(earlier);
  if (!earlier || !evaluation || !existsSync(evaluation.predictions)) return undefined;
  for (const warning of earlier.warnings) run.onEvent?.({ type: "warning", ...warning });
  return { ...evaluation, extractors: evaluation.extractors.map((report) => ({ ...report, cached: true })) };
}

/** The evaluation in a run's record, if it holds one. */
export function storedEvaluation(record: RunRecord | undefined): Evaluation | undefined {
  return storedEvaluationSchema.safeParse(record?.result).data;
}

const storedEvaluationSchema = evaluationSchema.strip();
