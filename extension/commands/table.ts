import path from "node:path";
import * as vscode from "vscode";
import { UsageError } from "../../runner/base/errors.ts";
import { type Project, USUAL_SAMPLE } from "../../runner/project/file/project.ts";
import { PROJECT_FILE } from "../../runner/project/file/schema.ts";
import { refreshDatasets } from "../../runner/operations/refresh.ts";
import { followRun } from "./cluster-runs.ts";
import { copyLaunch, runLaunch } from "../launching/launch-files.ts";
import { copyCommand, openShell, submitScript, submitWithArguments } from "./scripts.ts";
import * as matrix from "./matrices.ts";
import { concernsProject } from "../projects/changes.ts";
import { adoptFeatures, bringBoardUpToDate, showBoard } from "./board.ts";
import { debugSubject, viewFrame } from "./debugging.ts";
import { offerMore } from "./more.ts";
import { copyMarkdown, saveReport } from "./sharing.ts";
import { bundleModel } from "./bundle.ts";
import { checkSetup } from "./check-setup.ts";
import { chooseExtractor } from "./choices.ts";
import {
  evaluateAgainstLastCommit,
  evaluateEach,
  evaluateSubject,
  toggleEvaluatingOnSave,
} from "./evaluating.ts";
import { explainModel, openSuggestion, showWorstRows, suggestFeatures } from "./ideas.ts";
import { preview, runExtractor } from "./loop.ts";
import { ablateExperiment, auditExperiment, predictFile, trainExperiment, tuneAndTrain } from "./models.ts";
import type { CommandName } from "./names.ts";
import { scaffoldExtractor } from "./new-extractor.ts";
import { openData } from "./open-data.ts";
import { newProject } from "./new-project.ts";
import { chooseMarker, chooseProject, chooseTarget } from "./project-choices.ts";
import { chooseRun, compare, compareCode, showError, showLog } from "./runs.ts";
import type { Services } from "./services.ts";
import type { Subject } from "../subject.ts";

type Handler = (subject: Subject) => unknown;
type Work = (services: Services, project: Project, subject: Subject) => Promise<void>;

const NO_PAGE =
  "No run has a Spark UI now. A driver that a command started has none: use Restart Spark, and run again.";

export function commandTable(services: Services): Record<CommandName, Handler> {
  const { projects, experiments, imports, jobs, results, failures, output } = services;

  const inProject =
    (act: (project: Project, subject: Subject) => unknown): Handler =>
    async (subject) =>
      act(await projects.open(requireRoot(subject)), subject);
  const onHistory =
    (act: (project: Project, subject: Subject) => unknown): Handler =>
    async (subject) =>
      act(await projects.openForHistory(requireRoot(subject)), subject);
  const onRun = (act: (project: Project, run: string) => unknown): Handler =>
    onHistory(async (project, { run }) => act(project, run ?? (await chooseRun(project))));
  /** Spark reads the files on disk, so what the user sees is saved first. */
  const onSaved =
    (act: Work): Handler =>
    async (subject) => {
      const root = requireRoot(subject);
      const unsaved = vscode.workspace.textDocuments.filter(
        ({ isDirty, uri }) =>
          isDirty &&
          uri.scheme === "file" &&
          (uri.fsPath === subject.file || concernsProject(root, uri.fsPath)),
      );
      for (const document of unsaved) await document.save();
      await act(services, await projects.open(root), subject);
      if (subject.dataset === undefined) failures.clear(root, (await projects.snapshot(root)).extractors);
    };
  const onSample = (act: Work): Handler =>
    onSaved((_, project, subject) => act(services, { ...project, sample: USUAL_SAMPLE }, subject));

  return {
    newProject: () => newProject(projects),
    newExtractor: inProject(scaffoldExtractor),
    run: onSaved(runExtractor),
    runOnSample: onSample(runExtractor),
    runWithoutCache: onSaved((...given) => runExtractor(...given, true)),
    debug: onSaved(debugSubject),
    viewFrame: onHistory((project, subject) => viewFrame(services, project, subject)),
    more: inProject(offerMore),
    evaluateOnSample: onSample(evaluateSubject),
    preview: onSaved(preview),
    evaluate: onSaved(evaluateSubject),
    evaluateAgainstLastCommit: onSaved(evaluateAgainstLastCommit),
    evaluateEach: onSaved(evaluateEach),
    evaluateOnSave: onSaved(toggleEvaluatingOnSave),
    stopEvaluatingOnSave: () => services.watch.turnOff(),
    adopt: onSaved(adoptFeatures),
    board: inProject((project, subject) => showBoard(services, project, subject)),
    updateBoard: onSaved(bringBoardUpToDate),
    fitMatrix: onSaved(matrix.fit),
    applyMatrix: onSaved(matrix.apply),
    showMatrix: inProject((project, subject) => matrix.show(services, project, subject)),
    compareMatrix: inProject((project, subject) => matrix.compare(services, project, subject)),
    suggest: onSaved(suggestFeatures),
    writeSuggestion: inProject(openSuggestion),
    explain: onSaved(explainModel),
    showWorstRows: onRun((project, run) => showWorstRows(services, project, run)),
    audit: onSaved(auditExperiment),
    ablate: onSaved(ablateExperiment),
    train: onSaved(trainExperiment),
    tuneAndTrain: onSaved(tuneAndTrain),
    trainAndRefit: onSaved((...given) => trainExperiment(...given, true)),
    predict: onSaved(predictFile),
    predictWithDrift: onSaved((...given) => predictFile(...given, true)),
    bundle: onSaved(bundleModel),
    shell: onSaved(openShell),
    submit: onSaved(submitScript),
    submitWithArguments: onSaved(submitWithArguments),
    copyCommand: (subject) => (subject.runnable ? copyLaunch : onSaved(copyCommand))(subject),
    runLaunch: (subject) => runLaunch(subject),
    dryRunLaunch: (subject) => runLaunch(subject, ["--dry-run"]),
    followRun: onRun((project, run) => followRun(services, project, run)),
    stop: ({ job, ...subject }) =>
      jobs.stop(
        job ? [job] : (subject.extractor ?? subject.matrix) === undefined ? undefined : jobs.on(subject),
      ),
    restartSpark: async () => {
      await jobs.restartSpark(await projects.roots());
      vscode.window.setStatusBarMessage("Spark has stopped. The next run starts it afresh.", 5000);
    },
    checkSetup: async ({ root }) =>
      checkSetup(root === undefined ? undefined : await projects.open(root), output),
    showRun: onRun((project, run) => results.showRun(project, run)),
    showLog: (subject) => (subject.job ? output.show(true) : onRun(showLog)(subject)),
    showError: (subject) => onRun((project, run) => showError(project, run, subject.leak))(subject),
    compareRuns: inProject((project, subject) => compare(services, project, subject)),
    compareCode: inProject(compareCode),
    saveReport: onHistory(saveReport),
    copyMarkdown: onHistory(copyMarkdown),
    openSparkUi: ({ job = [...jobs.running][0] }) =>
      job?.url
        ? vscode.env.openExternal(vscode.Uri.parse(job.url))
        : void vscode.window.showInformationMessage(NO_PAGE),
    openProjectFile: (subject) =>
      vscode.window.showTextDocument(vscode.Uri.file(path.join(requireRoot(subject), PROJECT_FILE))),
    chooseProject: () => chooseProject(projects),
    chooseTarget: (subject) => chooseTarget(projects, requireRoot(subject)),
    chooseMarker: (subject) => chooseMarker(projects, requireRoot(subject), subject.marker),
    chooseExperiment: inProject(async (project, { extractor }) =>
      experiments.ask(project, extractor ?? (await chooseExtractor(project))),
    ),
    resolveImports: inProject((project) => imports.resolve(project)),
    openData: ({ file }) => openData(services, file),
    refreshDataset: inProject(async (project, { dataset }) => {
      const names = await refreshDatasets(project, dataset === undefined ? [] : [dataset]);
      projects.refresh();
      const said =
        names.length > 0 ? `The next run reads ${names.join(", ")} again.` : "No dataset is a copy.";
      vscode.window.setStatusBarMessage(said, 5000);
    }),
    refresh: () => projects.refresh(),
  };
}

function requireRoot({ root }: Subject): string {
  if (root !== undefined) return root;
  throw new UsageError("no-project", `There is no ${PROJECT_FILE} here. Start with New Project.`);
}
