import path from "node:path";
import * as vscode from "vscode";
import { openProject, type Project } from "../../runner/project/project.ts";
import { listRuns, readRun, runLogPath } from "../../runner/runs/records.ts";
import type { Projects } from "../projects/projects.ts";
import { runDetails } from "../runs/report.ts";
import { askText, choose } from "./ask.ts";

const RUNS_OFFERED = 100;

export async function chooseProject(projects: Projects): Promise<void> {
  const items = (await projects.roots()).map((root) => ({ label: path.basename(root), description: root }));
  projects.choose(
    (await choose("Which project?", items, "There is no project in this workspace.")).description,
  );
}

export async function chooseTarget(projects: Projects, root: string): Promise<void> {
  // Not `projects.open`: the target that was chosen last may be gone from the project file.
  const { targets } = await openProject(root);
  const items = Object.entries(targets).map(([label, { type }]) => ({
    label,
    description: label === projects.targetName(root) ? `${type}, current` : type,
  }));
  await projects.chooseTarget(root, (await choose("Where should Spark run?", items)).label);
}

export async function chooseRun(project: Project): Promise<string> {
  const items = (await listRuns(project, RUNS_OFFERED)).map((record) => ({
    label: record.title,
    description: [record.status, ...runDetails(record)].join(" · "),
    id: record.id,
  }));
  return (await choose("Which run?", items, "Nothing has run yet.")).id;
}

export async function showLog(project: Project, run: string): Promise<void> {
  const { id } = await readRun(project, run);
  await vscode.window.showTextDocument(vscode.Uri.file(runLogPath(project, id)), {
    viewColumn: vscode.ViewColumn.One,
  });
}

/** Opens the line at which a run failed. */
export async function showError(project: Project, run: string): Promise<void> {
  const { file, line = 1 } = (await readRun(project, run)).error ?? {};
  if (file === undefined) return showLog(project, run);
  const options = {
    selection: new vscode.Range(line - 1, 0, line - 1, 0),
    viewColumn: vscode.ViewColumn.One,
  };
  await vscode.window.showTextDocument(vscode.Uri.file(path.resolve(project.root, file)), options);
}

export async function chooseMarker(projects: Projects, root: string, given?: string): Promise<void> {
  const prompt =
    "The value of %(marker)s in paths, until this window closes. Leave it empty for the project's own.";
  projects.chooseMarker(root, given ?? (await askText({ prompt, value: projects.marker(root) })));
}
