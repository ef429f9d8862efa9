// A result as tables of plain text, which the terminal, Markdown and HTML each lay out in their own way.
import { count } from "../../../base/counts.ts";
import type { Ablation, Drift, SearchReport, Training } from "../../../contract/model-results.ts";
import type { Evaluation, Metrics, SliceReport, Trial } from "../../../contract/results.ts";
import {
  byMerit,
  formatChange,
  formatInterval,
  formatMetric,
  lowerIsBetter,
  metricName,
  outcomeOf,
  partName,
  periodName,
  WORTH,
} from "../verdict.ts";
import { classTable } from "./confusion.ts";
import { queryTables } from "./queries.ts";
import type { Table } from "./table.ts";

const BEST_TRIALS = 5;

export const score = (value: number | null | undefined): string => formatMetric(value, 4);

export function evaluationTables(evaluation: Evaluation): Table[] {
  const { metric, constant, displayed, baseline, candidate, parts, periods, slices, queries } = evaluation;
  const metrics = Object.keys(baseline.test);
  const row = (name: string, test: Metrics, train?: Metrics): string[] => [
    name,
    train ? score(train[metric]) : "",
    ...metrics.map((key) => score(test[key])),
  ];
  const rows = [
    ["", `train ${metricName(metric)}`, ...metrics.map((key) => `test ${metricName(key)}`)],
    row("constant", constant),
    ...(displayed ? [row("displayed", displayed)] : []),
    row(candidate || evaluation.candidates.length > 0 ? "baseline" : "model", baseline.test, baseline.train),
    ...(candidate ? [row("candidate", candidate.test, candidate.train)] : []),
  ];
  return [
    { title: parts.length > 1 ? `Metrics, as the mean of ${parts.length} parts` : "Metrics", rows },
    ...(parts.length > 0 ? [partsTable(evaluation)] : []),
    ...(periods.length > 0 ? [periodsTable(evaluation)] : []),
    ...classTables(evaluation),
    ...slices.map((slice) => sliceTable(slice, metric)),
    ...(queries ? queryTables(queries, metric) : []),
    ...(evaluation.candidates.length > 0 ? [contendersTable(evaluation)] : []),
  ];
}

function contendersTable(evaluation: Evaluation): Table {
  const { metric } = evaluation;
  const rows = byMerit(evaluation).map((it) => [it.feature, score(it.test[metric]), ...changeCells(it, it)]);
  return {
    title: "What adding each feature brings (95% for all intervals together)",
    rows: [["with", `test ${metricName(metric)}`, "change", "interval", "verdict"], ...rows],
  };
}

export function ablationTable({ metric, ablation }: Ablation): Table {
  const heading = ["without", `test ${metricName(metric)}`, "change", "interval", "the feature"];
  const rows = ablation.map(({ feature, test, delta, verdict }) => [
    feature,
    score(test[metric]),
    formatChange(delta.value),
    formatInterval(delta),
    WORTH[verdict],
  ]);
  return {
    title: "What leaving each feature out costs (95% for all intervals together)",
    rows: [heading, ...rows],
  };
}

export function holdoutTables({ holdout }: Training): Table[] {
  if (!holdout) return [];
  const metrics = Object.keys(holdout.metrics);
  const row = (name: string, values: Metrics): string[] => [
    name,
    ...metrics.map((key) => score(values[key])),
  ];
  const rows = [
    ["", ...metrics.map(metricName)],
    row("constant", holdout.constant),
    row("model", holdout.metrics),
  ];
  return [{ title: `On the ${count(holdout.rows)} holdout rows`, rows }];
}

export function driftTable(drift: readonly Drift[]): Table {
  const share = (value: number | null): string => (value === null ? "" : `${(100 * value).toFixed(1)}%`);
  const rows = drift.map(({ feature, trainedNulls, nulls, unseen, shift, drifted }) => [
    feature,
    share(trainedNulls),
    share(nulls),
    share(unseen),
    shift?.toFixed(3) ?? "",
    drifted ? "drifted" : "",
  ]);
  return {
    title: "Against the training rows",
    rows: [["feature", "null before", "null now", "unseen", "shift", ""], ...rows],
  };
}

export function searchTable({ per, best, trials }: SearchReport, metric: string): Table {
  const merit = ({ number, test }: Trial): number =>
    number === best ? Infinity : test === null ? -Number.MAX_VALUE : lowerIsBetter(metric) ? -test : test;
  const shown = trials.toSorted((a, b) => merit(b) - merit(a)).slice(0, BEST_TRIALS);
  const varied = [...new Set(trials.flatMap(({ params }) => Object.keys(params)))].filter((name) =>
    trials.some(({ params }) => params[name] !== trials[0]?.params[name]),
  );
  const rows = shown.map(({ number, test, train, params }) => [
    String(number),
    score(test),
    score(train),
    ...varied.map((name) => String(params[name] ?? "")),
  ]);
  return {
    title: `The best of ${trials.length} trials${per === null ? "" : ` for ${per}`}`,
    rows: [["trial", `held-out ${metricName(metric)}`, `train ${metricName(metric)}`, ...varied], ...rows],
  };
}

function classTables(evaluation: Evaluation): Table[] {
  if (evaluation.parts.length === 0) return [classTable(evaluation) ?? []].flat();
  return evaluation.parts.flatMap((part) => {
    const table = classTable(part);
    return table ? { ...table, title: `${partName(part)}: ${table.title}` } : [];
  });
}

function comparedHeading({ candidate }: Evaluation): string[] {
  return candidate ? ["baseline", "candidate", "change", "95% interval", "verdict"] : ["model"];
}

function changeCells(
  { delta, verdict }: Pick<Evaluation, "delta" | "verdict">,
  { leaks }: Pick<Evaluation, "leaks">,
): string[] {
  return delta ? [formatChange(delta.value), formatInterval(delta), outcomeOf({ verdict, leaks }) ?? ""] : [];
}

function periodsTable(evaluation: Evaluation): Table {
  const { metric, periods } = evaluation;
  const rows = periods.map((period) => [
    periodName(period),
    count(period.rows.train),
    count(period.rows.test),
    ...[period.baseline, ...(period.candidate ? [period.candidate] : [])].map((it) => score(it[metric])),
    ...changeCells(period, evaluation),
  ]);
  return {
    title: `Test ${metricName(metric)} of each period of the backtest`,
    rows: [["period (UTC)", "training rows", "test rows", ...comparedHeading(evaluation)], ...rows],
  };
}

function partsTable(evaluation: Evaluation): Table {
  const { metric, parts } = evaluation;
  const rows = parts.map((part) => [
    partName(part),
    count(part.rows.test),
    ...[part.constant, part.baseline.test, ...(part.candidate ? [part.candidate.test] : [])].map((it) =>
      score(it[metric]),
    ),
    ...changeCells(part, evaluation),
  ]);
  return {
    title: `Test ${metricName(metric)} of each part`,
    rows: [["part", "rows", "constant", ...comparedHeading(evaluation)], ...rows],
  };
}

function sliceTable({ column, values, mean }: SliceReport, metric: string): Table {
  const scores = ({ constant, baseline, candidate }: typeof mean): string[] =>
    [constant, baseline, ...(candidate ? [candidate] : [])].map((metrics) => score(metrics[metric]));
  const rows = [
    [column, "rows", "constant", ...(mean.candidate ? ["baseline", "candidate"] : ["model"])],
    ...values.map((slice) => [slice.value, count(slice.rows), ...scores(slice)]),
    ["(mean)", "", ...scores(mean)],
  ];
  return { title: `Test ${metricName(metric)} by ${column}`, rows };
}
