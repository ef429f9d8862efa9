import { count } from "../../runner/base/counts.ts";
import type { Trial } from "../../runner/contract/results.ts";
import type { RunRecord } from "../../runner/project/runs/records.ts";
import { describeSnapshot } from "../../runner/project/runs/snapshots.ts";
import { runSentence } from "../../runner/project/runs/report/findings.ts";
import {
  storedAblation,
  storedAudit,
  storedEvaluation,
  storedExplanation,
  storedSearches,
  storedSnapshots,
  storedSuggestions,
  storedTraining,
} from "../../runner/project/runs/stored-results.ts";
import type { Report } from "../../webview/metrics/messages.ts";
import { duration } from "../jobs/job.ts";

const ENDINGS: Record<RunRecord["status"], string> = {
  running: "This run is still going.",
  succeeded: "This run succeeded.",
  failed: "This run failed.",
  cancelled: "This run was stopped.",
  interrupted: "The process of this run died before it could say how the run ended.",
};

export function reportOf(record: RunRecord): Report {
  const { id, title, status, warnings, error } = record;
  const tuning = storedSearches(record);
  return {
    kind: "run",
    run: id,
    title,
    details: [...runDetails(record), refitDetail(record), ...snapshotDetails(record)].filter(Boolean),
    sentence: runSentence(record) ?? ENDINGS[status],
    evaluation: storedEvaluation(record),
    audited: storedAudit(record),
    omissions: storedAblation(record)?.ablation,
    holdout: storedTraining(record)?.holdout,
    searches: tuning?.searches.map((search) => ({ ...search, metric: tuning.metric })),
    suggested: storedSuggestions(record),
    explanation: storedExplanation(record),
    canBeExplained: isExplainable(record),
    error: (status === "failed" && error) || undefined,
    warnings,
  };
}

function isExplainable(record: RunRecord): boolean {
  const evaluation = storedEvaluation(record);
  return record.command === "evaluate" && evaluation?.against === null && evaluation.candidates.length === 0;
}

function snapshotDetails(record: RunRecord): string[] {
  return storedSnapshots(record).map((snapshot) => describeSnapshot(snapshot));
}

function refitDetail(record: RunRecord): string {
  const refit = storedTraining(record)?.refit;
  return refit ? `saved after a refit on all ${count(refit.rows)} rows` : "";
}

/** A search that is still going. */
export function searchReport(search: {
  run: string;
  title: string;
  metric: string;
  trials: Trial[];
}): Report {
  const { run, title, metric, trials } = search;
  const searches = [...new Set(trials.map(({ per }) => per))].map((per) => ({
    per,
    metric,
    trials: trials.filter((trial) => trial.per === per),
  }));
  return { kind: "run", run, title, details: [], sentence: "Searching…", warnings: [], searches };
}

export function runDetails({ started, finished, target }: RunRecord): string[] {
  const when = new Date(started).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
  const took = finished === null ? [] : [duration((Date.parse(finished) - Date.parse(started)) / 1000)];
  return [when, `on ${target}`, ...took];
}
