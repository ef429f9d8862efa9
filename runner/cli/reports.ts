// How results read in a terminal.
import type { Evaluation, Extraction, ModelReport, Warning } from "../driver/results.ts";
import { formatMetric, metricName, verdictSentence } from "../runs/verdict.ts";
import { renderTable } from "./table.ts";

export function paragraphs(...texts: string[]): string {
  return texts.filter(Boolean).join("\n\n");
}

export function describeWarnings(warnings: readonly Warning[]): string {
  return warnings.map(({ code, message }) => `warning (${code}): ${message}`).join("\n");
}

export function describeExtraction({ rows, extractors }: Extraction): string {
  const lines = extractors.flatMap(({ name, cached, columns, notes }) => [
    `${name} (${cached ? "cached" : "computed"}): ${columns.join(", ")}`,
    ...notes.map((note) => `  ${note}`),
  ]);
  const count = (split: "train" | "test"): string => rows[split].toLocaleString("en");
  return [`${count("train")} training rows, ${count("test")} test rows`, ...lines].join("\n");
}

export function describeEvaluation(evaluation: Evaluation, warnings: readonly Warning[]): string {
  const { metric, baseline, candidate } = evaluation;
  const metrics = Object.keys(baseline.test);
  const row = (name: string, { train, test }: ModelReport): string[] => [
    name,
    formatMetric(train[metric], 4),
    ...metrics.map((key) => formatMetric(test[key], 4)),
  ];
  const table = renderTable([
    ["", `train ${metricName(metric)}`, ...metrics.map((key) => `test ${metricName(key)}`)],
    row("baseline", baseline),
    ...(candidate ? [row("candidate", candidate)] : []),
  ]);
  return paragraphs(
    describeExtraction(evaluation),
    table,
    describeWarnings(warnings),
    verdictSentence(evaluation),
  );
}
