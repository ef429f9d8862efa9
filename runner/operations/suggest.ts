import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import path from "node:path";
import { throwIfCancelled, toFailure, UsageError } from "../base/errors.ts";
import { projectRelative } from "../base/locations.ts";
import { suggestedSchema, type Suggested, type Suggestion } from "../contract/idea-results.ts";
import type { Scope } from "../contract/requests.ts";
import { discoverExtractors, extractorFolders } from "../project/extractors/discover.ts";
import { NO_DURATION, secondsOf } from "../project/file/duration.ts";
import type { Experiment } from "../project/file/experiment-schema.ts";
import { experimentNamed, type Project } from "../project/file/project.ts";
import { countTry } from "../project/runs/tries.ts";
import { createFiles } from "../project/scaffolds/new-files.ts";
import { need } from "../project/scaffolds/scaffold.ts";
import { children } from "../project/store/files.ts";
import type { Context } from "./context.ts";
import { ask, scopeFor } from "./request/ask.ts";
import { prepareDataset } from "./request/dataset-sources.ts";
import { describeCall, flags, learningOf, withModelLists, type LearningOptions } from "./request/learning.ts";
import { recorded, type Reported, type Run } from "./run.ts";

export const USUAL_BUDGET = "3m";
export const USUAL_MOST = 12;

export interface SuggestOptions extends LearningOptions {
  /** A length of time, for the whole run. */
  budget?: string;
  max?: number;
  /** Save each suggestion under the extractors folder, even if the run is stopped. */
  write?: boolean;
}

export type SuggestResult = Reported<Suggested & { experiment: string; written: string[] }>;

/** Finds extractors that help. A run that ends early fails with those that it has found, as its `partial`. */
export async function suggest(given: Context, options: SuggestOptions): Promise<SuggestResult> {
  const { experiment, budget = USUAL_BUDGET, max = USUAL_MOST, write, force } = options;
  const [started, seconds] = [Date.now() / 1000, secondsOf(budget)];
  if (!seconds) throw new UsageError("usage", `The budget "${budget}" is no length of time. ${NO_DURATION}`);
  const context = await withModelLists(given, experiment);
  const { project } = context;
  const scope = await scopeFor(context, experiment, { force });
  const folder = need(extractorFolders(project)[0], "a folder. Name one under `extractors`");
  const links = linksOf(experimentNamed(project, experiment));
  const request = {
    op: "suggest",
    scope,
    learning: learningOf(project, options),
    links,
    others: othersOf(scope, links),
    most: max,
    budget: seconds,
    started,
    folder: projectRelative(project.root, folder) || ".",
    taken: await takenNames(project, scope, folder),
  } as const;
  const words = [
    ...flags("--budget", budget === USUAL_BUDGET ? [] : [budget]),
    ...flags("--max", max === USUAL_MOST ? [] : [String(max)]),
  ];
  return recorded(context, describeCall(context, "suggest", options, words), async (run) => {
    const [found, notes] = [new Map<string, Suggestion>(), [] as string[]];
    const written = (): Promise<string[]> => writeAll(project, write ? [...found.values()] : [], notes);
    try {
      run.session.warm(project);
      const others = links ? request.others : await readable(run, request.others, notes);
      const needed = [scope.rows.dataset, scope.rows.split.dataset, ...others];
      const { value } = await ask(collecting(run, found), { ...request, others }, suggestedSchema, needed);
      for (const suggestion of value.suggestions) found.set(suggestion.name, suggestion);
      await countTry(run, experiment, value);
      const files = await written();
      const screening = { ...value.screening, notes: [...value.screening.notes, ...notes] };
      return { experiment, ...value, screening, written: files };
    } catch (error) {
      const partial = { experiment, suggestions: [...found.values()], written: await written() };
      throw Object.assign(toFailure(error), { partial });
    }
  });
}

/** Creates its file, unless that holds this very code already. Nothing is ever overwritten. */
export async function writeSuggestion(project: Project, { name, file, code }: Suggestion): Promise<void> {
  const location = path.join(project.root, file);
  if (existsSync(location) && (await readFile(location, "utf8")) === code) return;
  const remedy = "Rename that, or copy the suggestion's code from `featureloom runs show`.";
  const twin = (await discoverExtractors(project)).find((it) => it.name === name);
  if (twin) {
    const message = `There is an extractor "${name}" already, which was left alone. ${remedy}`;
    throw new UsageError("exists", message, { file: twin.file, line: twin.line });
  }
  await createFiles(project.root, new Map([[file, code]]), remedy);
}

/** One that cannot be written costs neither the others nor the verdict. */
async function writeAll(project: Project, suggestions: Suggestion[], notes: string[]): Promise<string[]> {
  const written: string[] = [];
  for (const suggestion of suggestions) {
    await writeSuggestion(project, suggestion).then(
      () => written.push(suggestion.file),
      (error: unknown) => notes.push(`${suggestion.file} was not written: ${toFailure(error).message}`),
    );
  }
  return written;
}

/** A dataset that nobody has named may have nothing to do with this experiment. */
async function readable(run: Run, names: string[], notes: string[]): Promise<string[]> {
  const kept: string[] = [];
  for (const name of names) {
    try {
      await prepareDataset(run, name, undefined);
      kept.push(name);
    } catch (error) {
      throwIfCancelled(run.signal);
      notes.push(`"${name}" was left out: ${toFailure(error).message}`);
    }
  }
  return kept;
}

function collecting(run: Run, found: Map<string, Suggestion>): Run {
  return {
    ...run,
    onEvent(event) {
      if (event.type === "progress" && event.suggestion) found.set(event.suggestion.name, event.suggestion);
      run.onEvent?.(event);
    },
  };
}

function linksOf({ links }: Experiment): { dataset: string; on: Record<string, string> }[] | null {
  const mapped = links?.map(({ dataset, on }) => ({
    dataset,
    on: Array.isArray(on) ? Object.fromEntries(on.map((name) => [name, name])) : on,
  }));
  return mapped ?? null;
}

function othersOf({ datasets, rows }: Scope, links: { dataset: string }[] | null): string[] {
  const own = [rows.dataset, rows.split.dataset].map((name) => name && datasets[name]?.origin);
  const names =
    links?.map(({ dataset }) => dataset) ??
    Object.keys(datasets).filter((name) => !own.includes(datasets[name]?.origin));
  return [...new Set(names)].filter((name) => name !== rows.dataset);
}

async function takenNames(project: Project, { extractors }: Scope, folder: string): Promise<string[]> {
  const files = (await children(folder)).map((name) => path.parse(name).name);
  return [...extractors.map(({ name }) => name), ...Object.keys(project.matrices), ...files];
}
