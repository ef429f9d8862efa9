import {
  storedAudit,
  storedEvaluation,
  storedExplanation,
} from "../../runner/project/runs/stored-results.ts";
import type { RunRecord } from "../../runner/project/runs/records.ts";
import { formatMetric, metricName } from "../../runner/project/runs/verdict.ts";
import { leakLook, type StateLook, verdictLook } from "../lenses/state.ts";
import { runDetails, shortTime } from "../runs/report.ts";
import { withoutBackticks } from "../wording.ts";
import type { Row } from "./row.ts";

const STATUSES: Record<RunRecord["status"], StateLook> = {
  running: { text: "running elsewhere", icon: "loading~spin" },
  succeeded: { text: "", icon: "check" },
  failed: { text: "failed", icon: "error", color: "errorForeground" },
  cancelled: { text: "stopped", icon: "circle-slash" },
  interrupted: { text: "interrupted", icon: "debug-disconnect" },
};

export function runRow(root: string, record: RunRecord): Row {
  const { id, title, warnings, error } = record;
  const { text, icon, color } = outcomeOf(record);
  const hasReport = storedEvaluation(record) ?? storedAudit(record) ?? storedExplanation(record);
  return {
    root,
    id,
    run: id,
    experiment: record.experiment ?? undefined,
    kind: !hasReport ? "run" : record.command === "train" ? "run.scored.model" : "run.scored",
    label: shortTitle(record),
    description: [shortTime(record), text, warnings.length > 0 && `⚠ ${warnings.length}`]
      .filter(Boolean)
      .join(" · "),
    tooltip: [title, text, runDetails(record).join(" · "), error && withoutBackticks(error.message)]
      .filter(Boolean)
      .join("\n"),
    icon,
    color,
    click: record.detached ? "followRun" : "showRun",
  };
}

/** A narrow sidebar cuts a title's end, which is what tells one verdict from the next. */
function shortTitle(record: RunRecord): string {
  const change = /^evaluate \S+ (--(?:add|drop) .+)/.exec(record.title)?.[1];
  return (
    change
      ?.replace(/--add /g, "+")
      .replace(/--drop /g, "−")
      .replace(/--(each|sample)( [\d.]+)?/g, "($1)") ?? record.title
  );
}

export function outcomeOf(record: RunRecord): StateLook {
  if (record.detached) return { text: "left on the cluster", icon: "cloud" };
  const evaluation = storedEvaluation(record);
  if (!evaluation) {
    const leaks = storedAudit(record)?.leaks;
    if (!leaks) return STATUSES[record.status];
    return leaks.length > 0 ? leakLook(leaks) : { text: "no leak found", icon: "check" };
  }
  const { metric, baseline } = evaluation;
  return (
    verdictLook(evaluation) ?? {
      text: `${metricName(metric)} ${formatMetric(baseline.test[metric])}`,
      icon: "graph",
    }
  );
}
