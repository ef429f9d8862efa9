import type * as vscode from "vscode";
import type { Jobs } from "../jobs/jobs.ts";
import type { SaveWatch } from "../jobs/save-watch.ts";
import type { MatrixPanel } from "../matrices/panel.ts";
import type { MetricsPanel } from "../metrics/panel.ts";
import type { Failures } from "../problems/failures.ts";
import type { Projects } from "../projects/projects.ts";
import type { PythonImports } from "../python/imports.ts";
import type { Results } from "../runs/results.ts";
import type { ExperimentChoices } from "./choices.ts";

/** What commands work with. */
export interface Services {
  projects: Projects;
  experiments: ExperimentChoices;
  imports: PythonImports;
  jobs: Jobs;
  results: Results;
  matrices: MatrixPanel;
  metrics: MetricsPanel;
  board: MetricsPanel;
  watch: SaveWatch;
  failures: Failures;
  output: vscode.OutputChannel;
}
