import { existsSync } from "node:fs";
import * as vscode from "vscode";
import type { TableSpec } from "../../runner/data/table/table.ts";
import { count } from "../../runner/base/counts.ts";
import type { Extraction } from "../../runner/contract/results.ts";
import type { RemotePreviewOptions } from "../../runner/operations/remote-preview.ts";
import { isRemote } from "../../runner/base/locations.ts";
import { datasetLocation, pick, type Project, withTarget } from "../../runner/project/file/project.ts";
import { listRuns, readRun, runLogPath, type RunRecord } from "../../runner/project/runs/records.ts";
import type { Adoption } from "../../webview/metrics/messages.ts";
import type { Jobs } from "../jobs/jobs.ts";
import type { MetricsPanel } from "../metrics/panel.ts";
import { plainText } from "../plain-text.ts";
import type { Viewer } from "../viewer/viewer.ts";

const RUNS_SEARCHED = 50;

/** Opens datasets and what runs produced, each in the view that suits it. */
export class Results {
  constructor(
    private readonly viewer: Viewer,
    private readonly metrics: MetricsPanel,
    private readonly jobs: Jobs,
  ) {}

  async showRun(project: Project, id: string, { inPlace = false } = {}): Promise<void> {
    const record = await readRun(project, id);
    const { storedExtraction } = await import("./stored-extraction.ts");
    const extraction = record.command === "extract" ? storedExtraction(record) : undefined;
    if (extraction)
      return this.showColumns(withTarget(project, record.target), extraction, requestedNames(record));
    const log = runLogPath(project, record.id);
    const { triageFile } = await import("../../runner/side-tools/triage/triage.ts");
    const { findingsBeside, reportOf, triesUpTo } = await import("./report.ts");
    const findings = existsSync(log) ? (await triageFile(log)).findings : [];
    const report = {
      ...reportOf(record),
      findings: findingsBeside(record, findings),
      tries: record.command === "evaluate" ? triesUpTo(record, await listRuns(project, RUNS_SEARCHED)) : [],
      adoption: await adoptionIn(project, record.experiment),
    };
    this.metrics.show(project.root, report, { inPlace });
  }

  /** A run also reports the extractors that these ones read. Those are left out. */
  showColumns(project: Project, { source, extractors, sample }: Extraction, names: string[]): Promise<void> {
    const title = names.join(", ") + (sample ? " (sample)" : "");
    const features = extractors.filter(({ name }) => names.includes(name));
    const notes = features.flatMap((report) => report.notes).join(" ");
    if (notes) vscode.window.setStatusBarMessage(plainText(notes), 15_000);
    return isRemote(source)
      ? this.showRemote(project, title, { path: source, features: features.map((report) => report.path) })
      : this.viewer.showFeatures({ title, source, features });
  }

  /** A separate test set shows as its experiment reads it. */
  async showDataset(project: Project, name: string): Promise<void> {
    const { likeOf, trainedColumns } = await import("../../runner/operations/request/dataset-sources.ts");
    const training = Object.values(project.experiments)
      .map((experiment) => likeOf(experiment, name))
      .find(Boolean);
    const task = { root: project.root, title: `preview ${name}` };
    const like = training
      ? await this.jobs.run(project, task, (context) => trainedColumns(context, training))
      : undefined;
    const spec = {
      path: datasetLocation(project, name),
      options: { ...pick("dataset", project.datasets, name), like },
    };
    return (await needsSpark(spec))
      ? this.showRemote(project, name, { path: `dataset://${name}` })
      : this.viewer.showData({ title: name, ...spec });
  }

  async showData(project: Project, name: string, location: string, { beside = false } = {}): Promise<void> {
    return (await needsSpark({ path: location }))
      ? this.showRemote(project, name, { path: location })
      : this.viewer.showData({ title: name, path: location, beside });
  }

  /** The title says so where only some rows were fetched: the viewer's summaries cover only those. */
  private async showRemote(project: Project, name: string, options: RemotePreviewOptions): Promise<void> {
    const { previewRemote } = await import("../../runner/operations/remote-preview.ts");
    const task = { root: project.root, title: `preview ${name}` };
    const { file, fetched, rowCount } = await this.jobs.run(project, task, (context) =>
      previewRemote(context, options),
    );
    const part = `first ${count(fetched)} of ${count(rowCount)} rows`;
    await this.viewer.showData({ title: fetched < rowCount ? `${name} (${part})` : name, path: file });
  }
}

/** Undefined where features cannot be adopted, as when the experiment is gone. */
export async function adoptionIn(project: Project, experiment: string | null): Promise<Adoption | undefined> {
  if (experiment === null || !Object.hasOwn(project.experiments, experiment)) return undefined;
  const { listsItsFeatures } = await import("../../runner/operations/adopt.ts");
  const listed = pick("experiment", project.experiments, experiment).features;
  return listsItsFeatures(project, experiment) ? { experiment, listed } : undefined;
}

async function needsSpark(spec: TableSpec): Promise<boolean> {
  return (await import("../../runner/data/table/open.ts")).needsSpark(spec);
}

function requestedNames({ config: { names } }: RunRecord): string[] {
  return Array.isArray(names) ? names.map(String) : [];
}
