// No imports but types and wording: the terminal and the metrics view describe queries alike.
import type { QueryChange, QueryReport } from "../driver/ranking-results.ts";
import { formatChange, formatMetric, metricName } from "./verdict.ts";

export function queriesSentence({ counted, leftOut, improved, worsened }: QueryReport): string {
  const number = (value: number): string => value.toLocaleString("en");
  const changed =
    improved + worsened > 0 ? `: ${number(improved)} improved and ${number(worsened)} worsened` : "";
  const skipped = leftOut > 0 ? ` Left out, for having no relevant result: ${number(leftOut)} more.` : "";
  return `${number(counted)} test ${counted === 1 ? "query" : "queries"}${changed}.${skipped}`;
}

export function describeQueryChange({ baseline, candidate }: QueryChange, metric: string): string {
  const values = `${formatMetric(baseline.value)} → ${formatMetric(candidate.value)}`;
  return `${metricName(metric)} ${values} (${formatChange(candidate.value - baseline.value)})`;
}
