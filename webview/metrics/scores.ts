import { count, counted } from "../../runner/base/counts.ts";
import type { Evaluation, Judgement, Period, SliceReport } from "../../runner/contract/results.ts";
import {
  changedFeatures,
  formatChange,
  formatInterval,
  metricName,
  outcomeOf,
  partName,
  periodName,
} from "../../runner/project/runs/verdict.ts";
import { element } from "../dom.ts";
import { metricHeading } from "../report/format.ts";
import { section, wide } from "../report/layout.ts";
import type { Report } from "./messages.ts";
import { type Cell, metricCell, table } from "../report/table.ts";

const rowCount = (value: number): Cell => ({ text: count(value), value });

export function trainAgainstTest({
  constant,
  displayed,
  baseline,
  candidate,
  rows,
}: Judgement & Pick<Evaluation, "rows">): HTMLElement {
  const metrics = Object.keys(baseline.test);
  const models = Object.entries(
    candidate ? { Candidate: candidate, Baseline: baseline } : { Model: baseline },
  );
  const lines = [
    ...models.map(([name, { test }]) => [`${name}, test`, test] as const),
    ...(displayed ? [["Displayed order, test", displayed] as const] : []),
    ["Constant, test", constant] as const,
    ...models.map(([name, { train }]) => [`${name}, train`, train] as const),
  ].map(([name, values]) => [name, ...metrics.map((metric) => metricCell(values, metric))]);
  const hint =
    `${counted(rows.train, "training row")} and ${counted(rows.test, "test row")}. The constant says the same of ` +
    "every row, and is the score to beat. Training far ahead of test means that the model has memorised rows." +
    (metrics.includes("rce")
      ? " RCE is the percentage of log loss that is saved against always giving the rows' own rate."
      : "");
  return wide(section("Train against test", hint, table(["Model", ...metrics.map(metricHeading)], lines)));
}

export function holdoutScores({ rows, metrics, constant }: NonNullable<Report["holdout"]>): HTMLElement {
  const names = Object.keys(metrics);
  const lines = Object.entries({ Model: metrics, Constant: constant }).map(([name, values]) => [
    name,
    ...names.map((metric) => metricCell(values, metric)),
  ]);
  const hint = `${counted(rows, "row")} that no verdict and no search has seen.`;
  return wide(section("Holdout", hint, table(["Model", ...names.map(metricHeading)], lines)));
}

function comparedHeadings({ candidate }: Evaluation): string[] {
  return candidate ? ["Baseline", "Candidate", "Change", "95% interval", "Verdict"] : ["Model"];
}

function comparedCells(
  { baseline, candidate, delta, verdict }: Pick<Period, "baseline" | "candidate" | "delta" | "verdict">,
  { metric, leaks }: Evaluation,
): Cell[] {
  if (!delta) return [metricCell(baseline, metric)];
  return [
    metricCell(baseline, metric),
    metricCell(candidate, metric),
    { text: formatChange(delta.value), value: delta.value },
    { text: formatInterval(delta), value: delta.low },
    outcomeOf({ verdict, leaks }) ?? "",
  ];
}

export function periodScores(evaluation: Evaluation): HTMLElement {
  // Beside the code, only the first columns are in sight.
  const verdictFirst = <T>(cells: T[]): T[] => [
    ...cells.slice(4),
    ...cells.slice(2, 4),
    ...cells.slice(0, 2),
  ];
  const lines = evaluation.periods.map((period): Cell[] => [
    periodName(period),
    ...verdictFirst(comparedCells(period, evaluation)),
    rowCount(period.rows.train),
    rowCount(period.rows.test),
  ]);
  const headings = [
    "Period (UTC)",
    ...verdictFirst(comparedHeadings(evaluation)),
    "Training rows",
    "Test rows",
  ];
  const hint =
    `Test ${metricName(evaluation.metric)} in each period, of models trained on what precedes it. ` +
    "The other test scores are of all periods together.";
  return wide(section("Backtest", hint, table(headings, lines)));
}

export function partScores(evaluation: Evaluation): HTMLElement {
  const { parts, metric } = evaluation;
  const lines = parts.map(({ rows, constant, baseline, candidate, ...part }): Cell[] => [
    partName(part),
    rowCount(rows.test),
    metricCell(constant, metric),
    ...comparedCells({ ...part, baseline: baseline.test, candidate: candidate?.test ?? null }, evaluation),
  ]);
  const models = comparedHeadings(evaluation);
  const hint = `Test ${metricName(metric)} of each model. The scores above are their mean.`;
  return wide(section("Parts", hint, table(["Part", "Test rows", "Constant", ...models], lines)));
}

export function sliceScores({ column, values, mean }: SliceReport, metric: string): HTMLElement {
  const scoresOf = ({ constant, baseline, candidate }: typeof mean): Cell[] =>
    [constant, baseline, ...(mean.candidate ? [candidate] : [])].map((metrics) =>
      metricCell(metrics, metric),
    );
  const lines = [
    ...values.map((slice) => [slice.value, rowCount(slice.rows), ...scoresOf(slice)]),
    ["Mean", "", ...scoresOf(mean)],
  ];
  const models = mean.candidate ? ["Baseline", "Candidate"] : ["Model"];
  const hint = `Test ${metricName(metric)}. The mean counts each slice once. Small slices are noisy.`;
  return section(`By ${column}`, hint, table([column, "Rows", "Constant", ...models], lines));
}

export function features(evaluation: Evaluation): HTMLElement {
  const { added, dropped } = changedFeatures(evaluation);
  const kept = evaluation.baseline.features.filter((name) => !dropped.includes(name));
  const { ref, changed = [] } = evaluation.against ?? {};
  const since = changed.length > 0 ? ` Those marked Δ have changed since ${ref ?? ""}.` : "";
  const hint = evaluation.candidate
    ? `The candidate adds those marked + and drops those marked −.${since}`
    : "What the model read.";
  const marked = kept.map((name) => (changed.includes(name) ? `Δ ${name}` : name));
  return section("Features", hint, chips(marked, added, dropped));
}

function chips(kept: string[], added: string[], dropped: string[]): HTMLElement {
  return element(
    "ul",
    { class: "chips" },
    ...kept.map((name) => element("li", {}, name)),
    ...added.map((name) => element("li", { class: "added" }, `+ ${name}`)),
    ...dropped.map((name) => element("li", { class: "dropped" }, `− ${name}`)),
  );
}
