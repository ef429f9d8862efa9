import type { Evaluation, Warning } from "../../runner/driver/results.ts";
import type { Problem } from "../../runner/errors.ts";
import type { Finding } from "../../runner/triage/findings.ts";

/** One finished run, as the page shows it. */
export interface Report {
  run: string;
  title: string;
  /** When and where it ran, and for how long. */
  details: string[];
  sentence: string;
  evaluation?: Evaluation;
  error?: Problem;
  warnings: Warning[];
  findings?: Finding[];
}

export type Action = "showLog" | "showError";

export type FromMetricsPage = { type: "ready" } | { type: "action"; action: Action };
