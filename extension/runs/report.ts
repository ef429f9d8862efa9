import { count } from "../../runner/base/counts.ts";
import type { Finding } from "../../runner/base/findings.ts";
import type { Trial } from "../../runner/contract/results.ts";
import type { RunRecord } from "../../runner/project/runs/records.ts";
import { describeSnapshot } from "../../runner/project/runs/snapshots.ts";
import { runSentence } from "../../runner/project/runs/report/findings.ts";
import {
  storedAblation,
  storedAudit,
  storedEvaluation,
  storedExplanation,
  storedPrediction,
  storedSearches,
  storedSnapshots,
  storedSuggestions,
  storedTraining,
} from "../../runner/project/runs/stored-results.ts";
import { outcomeOf } from "../../runner/project/runs/verdict.ts";
import { hintsAmong } from "../../runner/side-tools/triage/wording.ts";
import type { Report, Try } from "../../webview/metrics/messages.ts";
import { duration } from "../jobs/job.ts";
import { reworded } from "../wording.ts";

const MOST_TRIES = 5;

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
    scores: storedPrediction(record)?.out,
    error: status === "failed" && error ? reworded(error) : undefined,
    warnings: warnings.map(reworded),
  };
}

/** The log repeats the run's own error, which the page has shown already. */
export function findingsBeside({ error }: RunRecord, findings: Finding[]): Finding[] {
  if (!error) return findings;
  const hints = hintsAmong(findings);
  const isRepetition = ({ message }: Finding): boolean =>
    error.file !== undefined ||
    message.includes(error.message.slice(0, 60)) ||
    error.message.includes(message);
  return findings.filter((it) => it.severity === "harmless" || hints.includes(it) || !isRepetition(it));
}

/** The verdicts of the last few runs that asked the same as this one, itself last. */
export function triesUpTo(record: RunRecord, newestFirst: RunRecord[]): Try[] {
  const metric = storedEvaluation(record)?.metric;
  // A run that repeated an earlier one points at that run's scores.
  const byScores = new Map<string, Try>();
  for (const other of newestFirst) {
    const isAlike = other.id <= record.id && other.title === record.title && other.target === record.target;
    const evaluation = isAlike ? storedEvaluation(other) : undefined;
    if (!evaluation?.delta || evaluation.metric !== metric || byScores.has(evaluation.predictions)) continue;
    const { predictions, delta } = evaluation;
    byScores.set(predictions, {
      run: other.id,
      when: shortTime(other, "medium"),
      delta,
      outcome: outcomeOf(evaluation),
    });
  }
  return [...byScores.values()].slice(0, MOST_TRIES).reverse();
}

/** The time of day for a run of today, else its date. */
export function shortTime({ started }: RunRecord, timeStyle: "short" | "medium" = "short"): string {
  const time = new Date(started);
  return time.toDateString() === new Date().toDateString()
    ? time.toLocaleTimeString(undefined, { timeStyle })
    : time.toLocaleString(undefined, { month: "short", day: "numeric", hour: "numeric", minute: "2-digit" });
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
