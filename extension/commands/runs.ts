import { existsSync } from "node:fs";
import path from "node:path";
import * as vscode from "vscode";
import { UsageError } from "../../runner/base/errors.ts";
import { compareRuns } from "../../runner/operations/compare.ts";
import { storedAudit, storedEvaluation } from "../../runner/project/runs/stored-results.ts";
import type { Project } from "../../runner/project/file/project.ts";
import {
  listRuns,
  readRun,
  runFolder,
  runLogPath,
  type RunRecord,
} from "../../runner/project/runs/records.ts";
import { formatMetric, metricName } from "../../runner/project/runs/verdict.ts";
import { plainText } from "../plain-text.ts";
import { runDetails } from "../runs/report.ts";
import { outcomeOf } from "../sidebar/run-row.ts";
import { choose, chooseSeveral } from "../ask.ts";
import type { Services } from "./services.ts";
import type { Subject } from "../subject.ts";

const RUNS_OFFERED = 100;

async function runItems(
  project: Project,
  isWanted: (record: RunRecord) => boolean = () => true,
): Promise<(vscode.QuickPickItem & { id: string })[]> {
  return (await listRuns(project, RUNS_OFFERED)).filter(isWanted).map((record) => ({
    label: plainText(record.title),
    description: [
      testScore(record),
      storedEvaluation(record)?.candidate === null ? "" : outcomeOf(record).text,
    ]
      .filter(Boolean)
      .join(" · "),
    detail: runDetails(record).join(" · "),
    id: record.id,
  }));
}

function testScore(record: RunRecord): string {
  const evaluation = storedEvaluation(record);
  if (!evaluation) return "";
  const { metric, baseline, candidate } = evaluation;
  return `${metricName(metric)} ${formatMetric((candidate ?? baseline).test[metric])}`;
}

export async function chooseRun(project: Project): Promise<string> {
  return (await choose("Which run?", await runItems(project), "Nothing has run yet.")).id;
}

export async function showLog(project: Project, run: string): Promise<void> {
  const log = vscode.Uri.file(runLogPath(project, (await readRun(project, run)).id));
  await vscode.window.showTextDocument(log, { viewColumn: vscode.ViewColumn.One });
}

/** Opens the line at which a run failed, or that of one of its leaks. */
export async function showError(project: Project, run: string, leak?: number): Promise<void> {
  const record = await readRun(project, run);
  const { file, line = 1 } = (leak === undefined ? record.error : storedAudit(record)?.leaks[leak]) ?? {};
  if (file === undefined) return showLog(project, run);
  const options = {
    selection: new vscode.Range(line - 1, 0, line - 1, 0),
    viewColumn: vscode.ViewColumn.One,
  };
  await vscode.window.showTextDocument(vscode.Uri.file(path.resolve(project.root, file)), options);
}

/** Sets the later runs against the earliest. With fewer than two selected, it asks which. */
export async function compare(
  { jobs, metrics }: Services,
  project: Project,
  { run, runs = [] }: Subject,
): Promise<void> {
  if (runs.length < 2) {
    const scored = await runItems(project, (record) => storedEvaluation(record) !== undefined);
    if (scored.length < 2)
      throw new UsageError("usage", "There are no two runs with scores yet. Evaluate or train first.");
    const items = scored.map((item) => ({ ...item, picked: item.id === run }));
    runs = (await chooseSeveral("Which runs?", items)).map(({ id }) => id);
  }
  if (runs.length < 2) throw new UsageError("usage", "Choose at least two runs to compare.");
  const title = `Comparison of ${runs.length} runs`;
  const compared = await jobs.run(project, { root: project.root, title }, (context) =>
    compareRuns(context, runs.toSorted()),
  );
  metrics.show(project.root, { kind: "comparison", title, details: ["Oldest first"], ...compared });
}

/** Shows how `file` differs between the copies that two runs kept. */
export async function compareCode(project: Project, { runs = [], file = "" }: Subject): Promise<void> {
  const copies = runs.map(async (id) => {
    const folder = storedEvaluation(await readRun(project, id))?.provenance.code.folder ?? "";
    // The project may have moved since, and a run that repeated an earlier one points at that run's copy.
    const copy = path.join(runFolder(project, path.basename(path.dirname(folder))), "code", file);
    if (existsSync(copy)) return vscode.Uri.file(copy);
    throw new UsageError(
      "no-copy",
      `The run ${id} has no copy of ${file} on this machine. Look in ${folder}.`,
    );
  });
  const options = { viewColumn: vscode.ViewColumn.One };
  await vscode.commands.executeCommand(
    "vscode.diff",
    ...(await Promise.all(copies)),
    `${file}, between runs`,
    options,
  );
}
