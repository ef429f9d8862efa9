import * as vscode from "vscode";
import { plainText } from "../plain-text.ts";
import type { Projects } from "../projects/projects.ts";
import type { Jobs } from "./jobs.ts";

/** The target picker, and beside it the progress of the job that Spark is working on. */
export function showStatus(projects: Projects, jobs: Jobs): vscode.Disposable {
  const target = statusItem("target", "Featureloom Target", "featureloom.chooseTarget", 2);
  const progress = statusItem("progress", "Featureloom Progress", "featureloom.runs.focus", 1);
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
