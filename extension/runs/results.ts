import { existsSync } from "node:fs";
import path from "node:path";
import * as vscode from "vscode";
import { type Extraction, extractionSchema } from "../../runner/driver/results.ts";
import type { Project } from "../../runner/project/project.ts";
import { readRun, type RunRecord } from "../../runner/runs/records.ts";
import type { MetricsPanel } from "../metrics/panel.ts";
import type { Viewer } from "../viewer/viewer.ts";
import { reportOf } from "./report.ts";

const storedExtractionSchema = extractionSchema.strip();

/** Opens what runs produced, each in the view that suits it. */
export class Results {
  constructor(
    private readonly viewer: Viewer,
    private readonly metrics: MetricsPanel,
  ) {}

  async showRun(project: Project, id: string): Promise<void> {
    const record = await readRun(project, id);
    const extraction = record.command === "extract" ? extractionOnDisk(record) : undefined;
    if (extraction) return this.showColumns(extraction, requestedNames(record));
    const report = reportOf(record);
    this.metrics.show({ root: project.root, title: record.title, message: { type: "report", report } });
  }

  /** A run also reports the extractors that these ones read. Those are left out. */
  showColumns({ source, extractors }: Extraction, names: string[]): Promise<void> {
    const features = extractors.filter(({ name }) => names.includes(name));
    for (const note of features.flatMap(({ notes }) => notes))
      vscode.window.setStatusBarMessage(note, 10_000);
    return this.viewer.showFeatures({ title: names.join(", "), source, features });
  }
}

/** The columns that a run computed, unless they are remote or have been cleaned away. */
export function extractionOnDisk({ result }: RunRecord): Extraction | undefined {
  const { data } = storedExtractionSchema.safeParse(result);
  const folders = data ? [data.source, ...data.extractors.map((report) => report.path)] : [];
  return folders.every((folder) => path.isAbsolute(folder) && existsSync(folder)) ? data : undefined;
}

function requestedNames({ config: { names } }: RunRecord): string[] {
  return Array.isArray(names) ? names.map(String) : [];
}
