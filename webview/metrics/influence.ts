import * as Plot from "@observablehq/plot";
import type { Ablation } from "../../runner/driver/model-results.ts";
import { formatChange, formatInterval, metricName } from "../../runner/runs/verdict.ts";
import { plot } from "../report/chart.ts";
import { section, wide } from "../report/layout.ts";
import type { DrawnModel } from "./models.ts";
import { table } from "../report/table.ts";

const MOST_BARS = 20;
const NAME_WIDTH = 130;
const READINGS = { worse: "needed", better: "harmful", unclear: "unclear" };

/** One row for each name, in the order given. */
function rowChart(title: string, names: string[], x: Plot.ScaleOptions, marks: Plot.Markish[]): Element {
  return plot(title, {
    width: 420,
    height: 20 * names.length + 44,
    marginLeft: NAME_WIDTH,
    marginTop: 6,
    marginBottom: 38,
    x: { grid: true, ticks: 5, nice: true, ...x },
    y: { domain: names, type: "band", label: null },
    marks: [
      Plot.axisY({ lineWidth: 11, textOverflow: "ellipsis-middle", tickSize: 0 }),
      Plot.ruleX([0]),
      ...marks,
    ],
  });
}

function bars(title: string, all: { name: string; value: number }[], x: Plot.ScaleOptions): Element {
  const values = all.slice(0, MOST_BARS);
  const marks = [Plot.barX(values, { x: "value", y: "name", fill: "var(--series-main)", tip: true })];
  return rowChart(
    title,
    values.map(({ name }) => name),
    x,
    marks,
  );
}

function cutNote({ length }: unknown[]): string {
  return length > MOST_BARS ? ` The first ${MOST_BARS} are shown.` : "";
}

export function importance([model]: DrawnModel[]): HTMLElement | undefined {
  const shares = model?.charts.importance.map(({ name, share }) => ({ name, value: 100 * share })) ?? [];
  if (shares.length === 0) return undefined;
  const hint =
    "What the model leaned on in training. That is no proof that a feature helps: an ablation tests it.";
  return section("Importance", hint + cutNote(shares), bars("Importance", shares, { label: "Share (%)" }));
}

export function coefficients([model]: DrawnModel[]): HTMLElement | undefined {
  const values = model?.charts.coefficients ?? [];
  if (values.length === 0) return undefined;
  const hint = "How far one unit of each moves the log-odds. To the right, it makes a yes likelier.";
  return section(
    "Coefficients",
    hint + cutNote(values),
    bars("Coefficients", values, { label: "Log-odds per unit" }),
  );
}

export function ablation(omissions: Ablation["ablation"], metric: string): HTMLElement | undefined {
  if (omissions.length === 0) return undefined;
  const label = `Change in ${metricName(metric)} without it`;
  const deltas = omissions.map(({ feature, delta }) => ({ feature, ...delta }));
  const chart = rowChart(
    "Ablation",
    deltas.map(({ feature }) => feature),
    { label },
    [
      Plot.ruleY(deltas, {
        y: "feature",
        x1: "low",
        x2: "high",
        stroke: "var(--series-main)",
        strokeWidth: 2,
      }),
      Plot.dot(deltas, { y: "feature", x: "value", fill: "var(--series-main)", r: 4, tip: true }),
    ],
  );
  const rows = omissions.map(({ feature, delta, verdict }) => [
    feature,
    { text: formatChange(delta.value), value: delta.value },
    { text: formatInterval(delta), value: delta.low },
    READINGS[verdict],
  ]);
  const hint =
    "What dropping each feature costs. All intervals together hold with 95% confidence. " +
    "Two features that stand in for each other can both look needless.";
  return wide(section("Ablation", hint, chart, table(["Feature", label, "Interval", "Reading"], rows)));
}
