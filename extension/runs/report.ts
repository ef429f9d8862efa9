import { storedEvaluation } from "../../runner/operations/evaluate.ts";
import type { RunRecord } from "../../runner/runs/records.ts";
import { verdictSentence } from "../../runner/runs/verdict.ts";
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
  const evaluation = storedEvaluation(record);
  return {
    run: id,
    title,
    details: runDetails(record),
    sentence: evaluation ? verdictSentence(evaluation) : ENDINGS[status],
    evaluation,
    error: (status === "failed" && error) || undefined,
    warnings,
  };
}

export function runDetails({ started, finished, target }: RunRecord): string[] {
  const when = new Date(started).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
  const took = finished === null ? [] : [duration((Date.parse(finished) - Date.parse(started)) / 1000)];
  return [when, `on ${target}`, ...took];
}
