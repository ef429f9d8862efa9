import * as vscode from "vscode";
import type { Project } from "../../runner/project/file/project.ts";
import { readRun } from "../../runner/project/runs/records.ts";
import { caughtSentence } from "../../runner/project/runs/verdict.ts";
import type { Services } from "./services.ts";
import { plainText } from "../plain-text.ts";
import type { Projects } from "../projects/projects.ts";

/** Follows a run that was left running on its cluster, as a job of this window. */
export async function followRun({ jobs }: Services, project: Project, id: string): Promise<void> {
  const { attachRun } = await import("../../runner/operations/cluster-runs.ts");
  const { root } = project;
  const { title } = await readRun(project, id);
  const result = await jobs.run(project, { root, title }, (context) => attachRun(context, id));
  const { storedAudit } = await import("../../runner/project/runs/stored-results.ts");
  const leaks = storedAudit({ result })?.leaks ?? [];
  const caught = leaks.length > 0 ? `. ${caughtSentence(leaks)}` : "";
  // It may end hours later, in the middle of other work.
  void vscode.window
    .showInformationMessage(plainText(`The cluster has finished: ${title}${caught}`), "Show Run")
    .then((choice) => choice && vscode.commands.executeCommand("featureloom.showRun", { root, run: id }));
}

/** Finds the runs that were left on a cluster. Each is tried once, in case its cluster is out of reach. */
export function findClusterRuns(projects: Projects): vscode.Disposable {
  const tried = new Set<string>();
  async function look(): Promise<void> {
    const root = await projects.current();
    if (root === undefined || !vscode.workspace.isTrusted) return;
    if (!vscode.workspace.getWorkspaceFolder(vscode.Uri.file(root))) return;
    for (const { id, detached } of (await projects.snapshot(root)).runs) {
      if (!detached || tried.has(id)) continue;
      tried.add(id);
      void vscode.commands.executeCommand("featureloom.followRun", { root, run: id });
    }
  }
  void look();
  return vscode.Disposable.from(projects.onDidChange(look), vscode.workspace.onDidGrantWorkspaceTrust(look));
}
