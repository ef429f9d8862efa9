import path from "node:path";
import * as vscode from "vscode";
import * as z from "zod";
import { Cancelled, toFailure, UsageError } from "../../runner/base/errors.ts";
import { suggestionSchema, type Suggestion } from "../../runner/contract/idea-results.ts";
import type { Context } from "../../runner/operations/context.ts";
import { explain, type ExplainOptions } from "../../runner/operations/explain.ts";
import { flags } from "../../runner/operations/request/learning.ts";
import { suggest, writeSuggestion } from "../../runner/operations/suggest.ts";
import { withTarget, type Project } from "../../runner/project/file/project.ts";
import { readRun } from "../../runner/project/runs/records.ts";
import { storedExplanation } from "../../runner/project/runs/stored-results.ts";
import type { Report } from "../../webview/metrics/messages.ts";
import { settings } from "../settings.ts";
import type { Subject } from "../subject.ts";
import { reworded } from "../wording.ts";
import { chooseExperiment, experimentOf } from "./choices.ts";
import type { Services } from "./services.ts";

const names = z.array(z.string()).default([]);
const askedSchema = z.object({ add: names, drop: names, only: names, sample: z.number().optional() });

/** The metrics view gains each suggestion as it is found. */
export async function suggestFeatures(
  { jobs, results, metrics }: Services,
  project: Project,
  subject: Subject,
): Promise<void> {
  const experiment = subject.experiment ?? (await chooseExperiment(project));
  const [title, suggestions] = [`suggest ${experiment}`, [] as Suggestion[]];
  let run = "";
  const page = (sentence: string): Report => {
    return {
      kind: "run",
      run,
      title,
      details: [],
      sentence,
      warnings: [],
      suggested: { suggestions, links: [] },
    };
  };
  const searching = "Searching…";
  const watching = (context: Context): Context => ({
    ...context,
    onRun(id) {
      context.onRun?.(id);
      run = id;
      metrics.show(project.root, page(searching));
    },
    onEvent(event) {
      context.onEvent?.(event);
      if (event.type !== "progress" || !event.suggestion) return;
      suggestions.push(event.suggestion);
      metrics.update(page(searching));
    },
  });
  try {
    const options = { experiment, budget: settings.suggestBudget };
    await jobs.run(project, { root: project.root, title }, (context) => suggest(watching(context), options));
  } catch (error) {
    const isStopped = error instanceof Cancelled;
    const ending = page(
      isStopped ? "Stopped. What was found is kept, without a verdict." : "This run failed.",
    );
    metrics.update({ ...ending, error: isStopped ? undefined : reworded(toFailure(error).problem) });
    throw error;
  }
  await results.showRun(project, run);
}

export async function openSuggestion(project: Project, subject: Subject): Promise<void> {
  const suggestion = suggestionSchema.parse(subject.suggestion);
  await writeSuggestion(project, suggestion);
  const file = vscode.Uri.file(path.join(project.root, suggestion.file));
  await vscode.window.showTextDocument(file, { preview: false, viewColumn: vscode.ViewColumn.One });
}

/** Explains an experiment's model; or with an extractor or a run of `evaluate`, that change to it. */
export async function explainModel(services: Services, given: Project, subject: Subject): Promise<void> {
  const record = subject.run === undefined ? undefined : await readRun(given, subject.run);
  const { sample, ...asked } = askedSchema.parse(
    record?.config ?? { add: subject.extractor && [subject.extractor] },
  );
  const project = { ...given, sample };
  const experiment = record?.experiment ?? (await experimentOf(services, project, subject));
  const options: ExplainOptions = { experiment, ...asked };
  const title = ["explain", experiment, ...flags("--add", asked.add), ...flags("--drop", asked.drop)].join(
    " ",
  );
  const { run } = await services.jobs.run(project, { root: project.root, title }, (context) =>
    explain(context, options),
  );
  await services.results.showRun(project, run);
}

export async function showWorstRows({ results }: Services, project: Project, run: string): Promise<void> {
  const record = await readRun(project, run);
  const explanation = storedExplanation(record);
  if (!explanation)
    throw new UsageError("usage", "Only a run of Explain has worst rows. Choose one of those.");
  await results.showData(
    withTarget(project, record.target),
    `worst rows of ${record.experiment}`,
    explanation.worst.path,
  );
}
