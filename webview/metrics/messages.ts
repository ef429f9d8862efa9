import type { Audited } from "../../runner/contract/audit-results.ts";
import type { Explanation, Suggested, Suggestion } from "../../runner/contract/idea-results.ts";
import type { Ablation, Training } from "../../runner/contract/model-results.ts";
import type { Evaluation, FirstVerdict, Trial } from "../../runner/contract/results.ts";
import type { ShownWarning } from "../../runner/contract/warning-results.ts";
import type { Problem } from "../../runner/base/errors.ts";
import type { Compared } from "../../runner/operations/compare.ts";
import type { Finding } from "../../runner/base/findings.ts";

/** The trials of one search. There is no `best` while it goes on. */
export interface Search {
  per: string | null;
  metric: string;
  best?: number;
  trials: Trial[];
}

/** One run, as the page shows it. */
export interface Report {
  kind: "run";
  run: string;
  title: string;
  /** When and where it ran, and for how long. */
  details: string[];
  sentence: string;
  warnings: ShownWarning[];
  /** While the run goes on. */
  firstVerdict?: FirstVerdict;
  evaluation?: Evaluation;
  audited?: Audited;
  omissions?: Ablation["ablation"];
  holdout?: Training["holdout"];
  searches?: Search[];
  /** Without `screening` while the search goes on, and if it was stopped. */
  suggested?: Pick<Suggested, "suggestions" | "links"> & Partial<Pick<Suggested, "screening">>;
  explanation?: Explanation;
  /** Whether `explain` can be asked what this run has asked. */
  canBeExplained?: boolean;
  error?: Problem;
  findings?: Finding[];
}

export interface Comparison extends Compared {
  kind: "comparison";
  title: string;
  details: string[];
}

export type ToMetricsPage = Report | Comparison;

/** Each action is a command of the editor, on a run. */
export type Action =
  | {
      command: "showLog" | "showError" | "saveReport" | "copyMarkdown" | "explain" | "showWorstRows";
      run: string;
    }
  | { command: "writeSuggestion"; run: string; suggestion: Suggestion }
  | { command: "showError"; run: string; leak: number }
  | { command: "compareCode"; runs: string[]; file: string };

export type FromMetricsPage = { type: "ready" } | { type: "action"; action: Action };
