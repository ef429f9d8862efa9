import type { Audited } from "../../runner/contract/audit-results.ts";
import type { Explanation, Suggested, Suggestion } from "../../runner/contract/idea-results.ts";
import type { Ablation, Training } from "../../runner/contract/model-results.ts";
import type { Board } from "../../runner/project/runs/report/board.ts";
import type { Outcome } from "../../runner/project/runs/verdict.ts";
import type { Delta, Evaluation, FirstVerdict, Trial } from "../../runner/contract/results.ts";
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

/** An earlier answer to the same question, or the present one. */
export interface Try {
  run: string;
  when: string;
  delta: Delta;
  outcome: Outcome | null;
}

/** What the project file lists now. */
export interface Adoption {
  experiment: string;
  listed: string[];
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
  /** The file that `predict` wrote. */
  scores?: string;
  tries?: Try[];
  adoption?: Adoption;
  error?: Problem;
  findings?: Finding[];
}

export interface Comparison extends Compared {
  kind: "comparison";
  title: string;
  details: string[];
}

export interface BoardPage extends Board {
  kind: "board";
  title: string;
  details: string[];
  adoption?: Adoption;
}

export type ToMetricsPage = Report | Comparison | BoardPage;

/** Each action is a command of the editor. */
export type Action =
  | {
      command: "showRun" | "showLog" | "showError" | "explain" | "showWorstRows";
      run: string;
    }
  | { command: "saveReport" | "copyMarkdown"; run?: string }
  | { command: "openData"; file: string }
  | { command: "updateBoard"; experiment: string }
  | { command: "adopt"; experiment: string; add?: string[]; drop?: string[]; run?: string }
  | { command: "writeSuggestion"; run: string; suggestion: Suggestion }
  | { command: "showError"; run: string; leak: number }
  | { command: "compareCode"; runs: string[]; file: string };

export type FromMetricsPage = "ready" | { action: Action };
