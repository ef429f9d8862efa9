// Resolves an experiment's model for the driver.
import { existsSync } from "node:fs";
import path from "node:path";
import type { Learning, ModelClass, ModelSpec } from "../../contract/learning-requests.ts";
import { modelListsSchema } from "../../contract/model-results.ts";
import { UsageError } from "../../base/errors.ts";
import type { Experiment } from "../../project/file/experiment-schema.ts";
import { namesIn, parseFormula } from "../../project/file/formula.ts";
import { projectRelative } from "../../base/locations.ts";
import { bytesOf } from "../../project/file/sizes.ts";
import { experimentNamed, usageError, type Project } from "../../project/file/project.ts";
import { metricOf } from "../../project/file/tasks.ts";
import type { RunRecord } from "../../project/runs/records.ts";
import { withoutPasswords } from "../../project/file/reader-options.ts";
import { withoutSecrets } from "../../project/file/secrets.ts";
import { ask, scopeFor } from "./ask.ts";
import type { Context } from "../context.ts";
import { importRoots } from "./scope.ts";

export interface LearningOptions {
  experiment: string;
  /** The values of the experiment's `per` to train for. */
  only?: string[];
  /** Features to blank, which keep their slots. */
  zero?: string[];
  force?: boolean;
}

export function learningOf(
  project: Project,
  { experiment: name, only = [], zero = [] }: LearningOptions,
): Learning {
  const experiment = experimentNamed(project, name);
  const { per = null, position = null, slices, min_effect } = experiment;
  if (only.length > 0 && per === null) {
    throw new UsageError("usage", `--only chooses among the values of \`per\`, which ${name} does not set.`);
  }
  return {
    metric: metricOf(experiment),
    model: modelOf(project, name),
    per,
    only: [...new Set(only)].sort(),
    zeroed: zero,
    slices: slices.map(({ column, quantiles = null }) => ({ column, quantiles })),
    minEffect: min_effect,
    position,
  };
}

/** The context in which the experiment lists what, so far, only its formula or its model class does. */
export async function withModelLists(context: Context, name: string): Promise<Context> {
  const { project } = context;
  const experiment = experimentNamed(project, name);
  if (experiment.features.length > 0) return context;
  const { formula, source } = modelOf(project, name);
  if (formula) return withExperiment(context, name, { ...experiment, features: namesIn(formula) });
  if (!source) return context;
  const request = { op: "inspect-model", scope: await scopeFor(context, name, {}), source } as const;
  const { value } = await ask(
    { ...context, id: "", keeps: [], snapshots: new Map() },
    request,
    modelListsSchema,
  );
  const auxiliaries = experiment.auxiliaries ?? value.auxiliaries ?? undefined;
  return withExperiment(context, name, { ...experiment, features: value.features ?? [], auxiliaries });
}

export function withExperiment(context: Context, name: string, experiment: Experiment): Context {
  const experiments = { ...context.project.experiments, [name]: experiment };
  return { ...context, project: { ...context.project, experiments } };
}

/** What a run's record says of the call. `words` are the command's own options, as they would be typed. */
export function describeCall(
  { project }: Context,
  command: string,
  options: LearningOptions,
  words: string[] = [],
): Pick<RunRecord, "command" | "title" | "experiment" | "config"> {
  const { experiment: name, only = [], zero = [] } = options;
  const shared = [...flags("--zero-feature", zero), ...flags("--only", only)];
  const config = {
    ...options,
    experiment: experimentNamed(project, name),
    datasets: Object.fromEntries(
      Object.entries(project.datasets).map(([key, it]) => [key, withoutPasswords(it)]),
    ),
    vars: withoutSecrets(project.vars, project.target),
    sample: project.sample,
  };
  return { command, title: [command, name, ...words, ...shared].join(" "), experiment: name, config };
}

export function flags(flag: string, values: readonly string[]): string[] {
  return values.map((value) => `${flag} ${value}`);
}

function modelOf(project: Project, name: string): ModelSpec {
  const {
    type,
    params,
    formula,
    workers = null,
    memory_budget,
    class: className,
  } = experimentNamed(project, name).model;
  return {
    type,
    params,
    formula: parseFormula(formula ?? "") ?? null,
    source: className === undefined ? null : locateClass(project, name, className),
    workers,
    memoryBudget: memory_budget === undefined ? null : bytesOf(memory_budget),
  };
}

function locateClass(project: Project, experiment: string, text: string): ModelClass {
  const [, module = "", name = "Model"] = /^(.+\.py)$/.exec(text) ?? /^(.+)[.:](\w+)$/.exec(text) ?? [];
  const inRoots = [...importRoots(project), "src"].map(
    (root) => `${path.join(root, ...module.split("."))}.py`,
  );
  const places = (module.endsWith(".py") ? [module] : inRoots).map((file) =>
    path.resolve(project.root, file),
  );
  const file = places.find((place) => existsSync(place));
  if (file !== undefined) return { file: projectRelative(project.root, file), name };
  const message = `No file of the project holds "${text}". Write it as \`path/to/file.py:Class\`.`;
  throw usageError(project.document.problemAt(["experiments", experiment, "model", "class"], message));
}
