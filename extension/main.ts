import * as vscode from "vscode";
import { ExperimentChoices } from "./commands/choices.ts";
import { registerCommands } from "./commands/register.ts";
import { completeInExtractors } from "./completion/extractors.ts";
import { helpInProjectFiles } from "./completion/project-file.ts";
import { startSparkEarly } from "./jobs/early-start.ts";
import { Jobs } from "./jobs/jobs.ts";
import { SaveWatch } from "./jobs/save-watch.ts";
import { showStatus } from "./jobs/status-bar.ts";
import { findClusterRuns } from "./commands/cluster-runs.ts";
import { showExperimentLenses } from "./lenses/experiments.ts";
import { showExtractorLenses } from "./lenses/extractors.ts";
import { showLaunchLenses } from "./lenses/launch-files.ts";
import { unbindAllBut } from "./lenses/lens.ts";
import { showMatrixLenses } from "./matrices/lenses.ts";
import { MatrixPanel } from "./matrices/panel.ts";
import { MetricsPanel } from "./metrics/panel.ts";
import { Failures } from "./problems/failures.ts";
import { underlineLeaks } from "./problems/leaks.ts";
import { checkProjectFiles } from "./problems/project-file.ts";
import { offerQuickFixes } from "./problems/quick-fixes.ts";
import { Projects } from "./projects/projects.ts";
import { registerDebugger } from "./python/debug-session.ts";
import { PythonImports } from "./python/imports.ts";
import { keepBoardCurrent } from "./runs/board.ts";
import { Results } from "./runs/results.ts";
import { showLaunchView } from "./sidebar/launch-view.ts";
import { showProjectView } from "./sidebar/project-view.ts";
import { showRunsView } from "./sidebar/runs-view.ts";
import { registerViewer } from "./viewer/viewer.ts";

let jobs: Jobs | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const output = vscode.window.createOutputChannel("Featureloom", "log");
  const projects = new Projects(context.workspaceState);
  const experiments = new ExperimentChoices(projects);
  const imports = new PythonImports(context.workspaceState);
  const failures = new Failures(output);
  const metrics = new MetricsPanel(context, "featureloom.metrics");
  const board = new MetricsPanel(context, "featureloom.board");
  const watch = new SaveWatch();
  jobs = new Jobs(output);
  const results = new Results(registerViewer(context), metrics, jobs);
  const matrices = new MatrixPanel(context);

  context.subscriptions.push(
    output,
    projects,
    failures,
    metrics,
    board,
    watch,
    matrices,
    { dispose: () => unbindAllBut(0) },
    jobs.onDidChange(({ task }) => projects.forget(task.root)),
    ...registerCommands({
      projects,
      experiments,
      imports,
      jobs,
      results,
      metrics,
      board,
      watch,
      matrices,
      failures,
      output,
    }),
    showExtractorLenses(projects, jobs, watch),
    showExperimentLenses(),
    showLaunchLenses(),
    showMatrixLenses(projects, jobs),
    showProjectView(projects),
    showLaunchView(),
    showRunsView(projects, jobs),
    showStatus(projects, jobs, watch),
    checkProjectFiles(projects),
    underlineLeaks(projects),
    offerQuickFixes(),
    keepBoardCurrent(projects, board),
    registerDebugger(),
    helpInProjectFiles(projects),
    completeInExtractors(projects),
    startSparkEarly(projects, jobs),
    findClusterRuns(projects),
  );
  imports.maintain(projects).catch((error: unknown) => output.appendLine(String(error)));
}

/** The editor waits for this, but not for subscriptions. */
export async function deactivate(): Promise<void> {
  await jobs?.close();
}
