import * as vscode from "vscode";
import { plainText } from "../plain-text.ts";
import type { Projects } from "../projects/projects.ts";
import type { Jobs } from "./jobs.ts";
import type { SaveWatch } from "./save-watch.ts";

/** The target picker, what is evaluated on save, and the progress of the job that Spark is working on. */
export function showStatus(projects: Projects, jobs: Jobs, watch: SaveWatch): vscode.Disposable {
  const target = statusItem("target", "Featureloom Target", "featureloom.chooseTarget", 2);
  const progress = statusItem("progress", "Featureloom Progress", "featureloom.runs.focus", 1);
  const watching = statusItem(
    "watch",
    "Featureloom Evaluate on Save",
    "featureloom.stopEvaluatingOnSave",
    1.5,
  );
  watching.tooltip = "Stop evaluating on save";
  target.tooltip = "Where Featureloom runs Spark";

  const showTarget = async (): Promise<void> => {
    const root = await projects.current();
    show(target, root && `$(server-environment) Spark: ${projects.targetName(root)}`);
  };
  const showProgress = (): void => {
    const [job] = jobs.running;
    show(progress, job && `$(loading~spin) ${plainText(`${job.task.title} · ${job.status}`)}`);
  };

  void showTarget();
  return vscode.Disposable.from(
    target,
    progress,
    watching,
    watch.onDidChange(() => show(watching, watch.watched && `$(eye) On save: ${watch.watched.extractor}`)),
    projects.onDidChange(showTarget),
    jobs.onDidChange(showProgress),
    jobs.onDidProgress(showProgress),
  );
}

function statusItem(id: string, name: string, command: string, priority: number): vscode.StatusBarItem {
  const item = vscode.window.createStatusBarItem(id, vscode.StatusBarAlignment.Left, priority);
  return Object.assign(item, { name, command });
}

function show(item: vscode.StatusBarItem, text: string | undefined): void {
  item.text = text ?? "";
  if (text === undefined) item.hide();
  else item.show();
}
