import * as vscode from "vscode";
import type { Job } from "../jobs/job.ts";
import type { Jobs } from "../jobs/jobs.ts";
import type { Projects } from "../projects/projects.ts";
import { type Row, treeItem } from "./row.ts";

/** This window's jobs with their progress, then the project's history. */
export function showRunsView(projects: Projects, jobs: Jobs): vscode.Disposable {
  const changed = new vscode.EventEmitter<Row | undefined>();
  let live = new Map<Job, Row>();

  async function getChildren(): Promise<Row[]> {
    const root = await projects.current();
    if (root === undefined) return [];
    const { runs } = await projects.snapshot(root);
    const { runRow } = await import("./run-row.ts");
    live = new Map([...jobs.running].reverse().map((job) => [job, jobRow(job)]));
    const others = runs.filter(({ id }) => ![...live.keys()].some(({ run }) => run === id));
    return [...live.values(), ...others.map((record) => runRow(root, record))];
  }

  const view = vscode.window.createTreeView<Row>("featureloom.runs", {
    canSelectMany: true,
    treeDataProvider: { onDidChangeTreeData: changed.event, getTreeItem: treeItem, getChildren },
  });
  return vscode.Disposable.from(
    view,
    changed,
    projects.onDidChange(() => changed.fire(undefined)),
    jobs.onDidChange(() => {
      view.badge = { value: jobs.running.size, tooltip: `${jobs.running.size} running` };
      changed.fire(undefined);
    }),
    jobs.onDidProgress((job) => {
      const row = live.get(job);
      if (row) changed.fire(Object.assign(row, jobRow(job)));
    }),
  );
}

function jobRow(job: Job): Row {
  const { root, title } = job.task;
  const kind = job.url === undefined ? "job" : "job.linked";
  return { root, job, kind, label: title, description: job.status, icon: "loading~spin", click: "showLog" };
}
