import * as vscode from "vscode";
import { storedEvaluation } from "../../runner/runs/stored-results.ts";
import type { RunRecord } from "../../runner/runs/records.ts";
import { formatMetric, metricName } from "../../runner/runs/verdict.ts";
import type { Job } from "../jobs/job.ts";
import type { Jobs } from "../jobs/jobs.ts";
import { type StateLook, verdictLook } from "../lenses/state.ts";
import type { Projects } from "../projects/projects.ts";
import { runDetails } from "../runs/report.ts";
import { type Row, treeItem } from "./row.ts";

const STATUSES: Record<RunRecord["status"], StateLook> = {
  running: { text: "running elsewhere", icon: "loading~spin" },
  succeeded: { text: "", icon: "check" },
  failed: { text: "failed", icon: "error", color: "errorForeground" },
  cancelled: { text: "stopped", icon: "circle-slash" },
  interrupted: { text: "interrupted", icon: "debug-disconnect" },
};

/** This window's jobs with their progress, then the project's history. */
export function showRunsView(projects: Projects, jobs: Jobs): vscode.Disposable {
  const changed = new vscode.EventEmitter<Row | undefined>();
  let live = new Map<Job, Row>();

  async function getChildren(): Promise<Row[]> {
    const root = await projects.current();
    if (root === undefined) return [];
    const { runs } = await projects.snapshot(root);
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

function runRow(root: string, record: RunRecord): Row {
  const { id, title, warnings, error } = record;
  const { text, icon, color } = outcomeOf(record);
  return {
    root,
    id,
    run: id,
    experiment: record.experiment ?? undefined,
    kind: !storedEvaluation(record) ? "run" : record.command === "train" ? "run.scored.model" : "run.scored",
    label: title,
    description: [text, warnings.length > 0 && `⚠ ${warnings.length}`].filter(Boolean).join(" · "),
    tooltip: [title, text, runDetails(record).join(" · "), error?.message].filter(Boolean).join("\n"),
    icon,
    color,
    click: record.detached ? "followRun" : "showRun",
  };
}

function outcomeOf(record: RunRecord): StateLook {
  if (record.detached) return { text: "left on the cluster", icon: "cloud" };
  const evaluation = storedEvaluation(record);
  if (!evaluation) return STATUSES[record.status];
  const { metric, baseline } = evaluation;
  return (
    verdictLook(evaluation) ?? {
      text: `${metricName(metric)} ${formatMetric(baseline.test[metric])}`,
      icon: "graph",
    }
  );
}
