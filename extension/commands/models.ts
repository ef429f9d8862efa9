import { existsSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import path from "node:path";
import * as vscode from "vscode";
import type { Trial } from "../../runner/contract/results.ts";
import { Cancelled, toFailure } from "../../runner/base/errors.ts";
import { ablate } from "../../runner/operations/ablate.ts";
import { audit } from "../../runner/operations/audit.ts";
import type { Context } from "../../runner/operations/context.ts";
import { flags, learningOf } from "../../runner/operations/request/learning.ts";
import { findModel } from "../../runner/operations/request/trained-model.ts";
import { predict } from "../../runner/operations/predict.ts";
import { train } from "../../runner/operations/train.ts";
import type { Project } from "../../runner/project/file/project.ts";
import { runFolder } from "../../runner/project/runs/records.ts";
import { markdownTable } from "../../runner/project/runs/report/markdown.ts";
import { driftTable } from "../../runner/project/runs/report/tables.ts";
import { searchReport } from "../runs/report.ts";
import { answered, askForPath } from "../ask.ts";
import { chooseExperiment, experimentOf } from "./choices.ts";
import type { Services } from "./services.ts";
import type { Subject } from "../subject.ts";
import { showWarnings } from "../notify.ts";

/** Audits an experiment's features, and with them the extractor, if the subject is one. */
export async function auditExperiment(services: Services, project: Project, subject: Subject): Promise<void> {
  const [{ jobs, results }, { extractor }] = [services, subject];
  const experiment = await experimentOf(services, project, subject);
  const options = { experiment, add: extractor === undefined ? [] : [extractor] };
  const title = ["audit", experiment, ...flags("--add", options.add)].join(" ");
  const { run } = await jobs.run(project, { root: project.root, title, extractor }, (context) =>
    audit(context, options),
  );
  await results.showRun(project, run);
}

export async function ablateExperiment(
  { jobs, results }: Services,
  project: Project,
  subject: Subject,
): Promise<void> {
  const experiment = subject.experiment ?? (await chooseExperiment(project));
  const task = { root: project.root, title: `ablate ${experiment}` };
  const { run } = await jobs.run(project, task, (context) => ablate(context, { experiment }));
  await results.showRun(project, run);
}

export async function trainExperiment(
  { jobs, results }: Services,
  project: Project,
  subject: Subject,
  refit = false,
): Promise<void> {
  const experiment = subject.experiment ?? (await chooseExperiment(project));
  const task = { root: project.root, title: `train ${experiment}${refit ? " --refit" : ""}` };
  const { run } = await jobs.run(project, task, (context) => train(context, { experiment, refit }));
  await results.showRun(project, run);
}

/** The metrics view gains each trial as it ends. */
export async function tuneAndTrain(
  { jobs, results, metrics }: Services,
  project: Project,
  subject: Subject,
): Promise<void> {
  const experiment = subject.experiment ?? (await chooseExperiment(project));
  const title = `train ${experiment} --tune`;
  const search = {
    run: "",
    title,
    metric: learningOf(project, { experiment }).metric,
    trials: [] as Trial[],
  };
  const watching = (context: Context): Context => ({
    ...context,
    onRun(id) {
      context.onRun?.(id);
      search.run = id;
      metrics.show(project.root, searchReport(search));
    },
    onEvent(event) {
      context.onEvent?.(event);
      if (event.type !== "progress" || !event.trial) return;
      search.trials.push(event.trial);
      metrics.update(searchReport(search));
    },
  });
  try {
    const task = { root: project.root, title };
    await jobs.run(project, task, (context) => train(watching(context), { experiment, tune: true }));
  } catch (error) {
    const ending =
      error instanceof Cancelled
        ? { sentence: "Stopped. Run it again to go on from here." }
        : { sentence: "This run failed.", error: toFailure(error).problem };
    metrics.update({ ...searchReport(search), ...ending });
    throw error;
  }
  await results.showRun(project, search.run);
}

/** Scores a file with the model of a run, else the experiment's latest, and opens the scores. */
export async function predictFile(
  { jobs, results }: Services,
  project: Project,
  subject: Subject,
  withDrift = false,
): Promise<void> {
  const experiment = subject.experiment ?? (await chooseExperiment(project));
  // Before any question, which would be in vain without a model.
  await findModel(project, { experiment, run: subject.run });
  const input = await askForPath({ title: "Choose the rows to score", openLabel: "Score" });
  const { dir, name } = path.parse(input);
  const defaultUri = vscode.Uri.file(path.join(dir, `${name}-scores.csv`));
  const dialog = { title: "Save the scores", defaultUri, filters: { Scores: ["csv", "parquet"] } };
  const out = (await answered(vscode.window.showSaveDialog(dialog))).fsPath;
  // The dialog has asked before it names a file that exists.
  const options = { experiment, input, out, run: subject.run, overwrite: existsSync(out), drift: withDrift };
  const task = { root: project.root, title: `predict ${experiment}` };
  const { run, warnings, drift } = await jobs.run(project, task, (context) => predict(context, options));
  showWarnings(warnings);
  await results.showData(project, path.basename(out), out);
  if (!drift) return;
  const file = path.join(runFolder(project, run), "drift.md");
  await writeFile(file, markdownTable(driftTable(drift)));
  await vscode.commands.executeCommand("markdown.showPreviewToSide", vscode.Uri.file(file));
}
