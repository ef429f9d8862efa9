import type { Suggestion } from "../runner/contract/idea-results.ts";
import type { Runnable } from "../runner/side-tools/mjolnir/outline.ts";
import type { ToMetricsPage } from "../webview/metrics/messages.ts";
import type { Job } from "./jobs/job.ts";

/**
 * What a command acts on. Lenses and sidebar rows pass one, and so can a keybinding's `args`.
 * Whatever is left out comes from the cursor, or is asked for.
 */
export interface Subject {
  /** The project's folder. */
  root?: string;
  extractor?: string;
  experiment?: string;
  dataset?: string;
  matrix?: string;
  /** One of the matrix's. */
  instance?: number;
  marker?: string;
  run?: string;
  /** One of the run's leaks, by its place among them. */
  leak?: number;
  /** One that the run has found. */
  suggestion?: Suggestion;
  /** Features to list in the experiment, and to take out of it. */
  add?: string[];
  drop?: string[];
  /** What the page shows on which the command was chosen. */
  page?: ToMetricsPage;
  /** From the debugger's list of variables. */
  variable?: { name: string; evaluateName?: string };
  /** The runs that are selected. */
  runs?: string[];
  job?: Job;
  /** A script to submit, or a launch file. */
  file?: string;
  /** The script's arguments. */
  args?: string[];
  /** A command of the launch file. */
  runnable?: Runnable;
}
