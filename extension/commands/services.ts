import type * as vscode from "vscode";
import type { Jobs } from "../jobs/jobs.ts";
import type { Failures } from "../problems/failures.ts";
import type { Projects } from "../projects/projects.ts";
import type { Results } from "../runs/results.ts";
import type { Viewer } from "../viewer/viewer.ts";
import type { ExperimentChoices } from "./choices.ts";

/** What commands work with. */
export interface Services {
  projects: Projects;
  experiments: ExperimentChoices;
  jobs: Jobs;
  results: Results;
  viewer: Viewer;
  failures: Failures;
  output: vscode.OutputChannel;
}
