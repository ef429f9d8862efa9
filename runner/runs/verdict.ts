// No imports but types: the metrics view words its verdict with this module too.
import type { Evaluation } from "../driver/results.ts";

type Compared = Pick<Evaluation, "metric" | "baseline" | "candidate" | "delta" | "verdict">;

const METRIC_NAMES: Partial<Record<string, string>> = { logloss: "log loss", accuracy: "accuracy", r2: "R²" };

export function metricName(metric: string): string {
  return METRIC_NAMES[metric] ?? metric.toUpperCase();
}

export function formatMetric(value: number | null | undefined, digits = 3): string {
  return value === null || value === undefined ? "undefined" : value.toFixed(digits).replace("-", "−");
}

/** Signed, and with more digits where three would show a small change as none. */
export function formatChange(value: number | null | undefined): string {
  const digits = value && Math.abs(value) < 0.01 ? 4 : 3;
  return `${value && value > 0 ? "+" : ""}${formatMetric(value, digits)}`;
}

/** The features that the candidate has and the baseline has not, and the reverse. */
export function changedFeatures({ baseline, candidate }: Compared): { added: string[]; dropped: string[] } {
  if (!candidate) return { added: [], dropped: [] };
  return {
    added: candidate.features.filter((name) => !baseline.features.includes(name)),
    dropped: baseline.features.filter((name) => !candidate.features.includes(name)),
  };
}

export function verdictSentence(evaluation: Compared): string {
  const { metric, baseline, candidate, delta, verdict } = evaluation;
  const score = `test ${metricName(metric)} ${formatMetric(baseline.test[metric])}`;
  if (!candidate || !delta) return `The baseline scores ${score}.`;
  const change = describeChange(evaluation);
  if (delta.value === null) return `Unclear: the effect of ${change} cannot be measured on these test rows.`;
  const scores = `${score} → ${formatMetric(candidate.test[metric])}`;
  const interval =
    delta.low === null
      ? `too few ${delta.unit}s for an interval`
      : `95% interval ${formatChange(delta.low)} to ${formatChange(delta.high)}, ` +
        `over ${delta.units.toLocaleString("en")} ${delta.unit}s`;
  const finding = {
    better: `Better: ${change} improves the model`,
    worse: `Worse: ${change} harms the model`,
    unclear: `Unclear: ${change} makes no difference that these test rows can show`,
  }[verdict ?? "unclear"];
  return `${finding}, ${scores} (${formatChange(delta.value)}; ${interval}).`;
}

function describeChange(evaluation: Compared): string {
  const { added, dropped } = changedFeatures(evaluation);
  const parts = [
    added.length > 0 && `adding ${added.join(", ")}`,
    dropped.length > 0 && `dropping ${dropped.join(", ")}`,
  ];
  return parts.filter(Boolean).join(" and ") || "the change";
}
