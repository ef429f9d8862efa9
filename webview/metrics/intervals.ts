// A table whose rows each have an interval, all on one axis.
import type { Delta } from "../../runner/contract/results.ts";
import { strips } from "../../runner/project/runs/report/svg.ts";
import {
  formatChange,
  formatInterval,
  lowerIsBetter,
  metricName,
} from "../../runner/project/runs/verdict.ts";
import { type Child, element } from "../dom.ts";
import { figure } from "./charts.ts";

export interface IntervalRow {
  name: Child;
  /** Such as `better`. It is said in words, and gives the interval its colour. */
  outcome: string;
  notes: string[];
  delta: Delta | null;
  /** Drawn faintly. */
  isDoubtful?: boolean;
  action?: Child;
}

export function intervalTable(heading: string, metric: string, rows: IntervalRow[]): HTMLElement {
  const { axis, marks } = strips(
    rows.map(({ delta }) =>
      typeof delta?.value === "number"
        ? {
            name: formatInterval(delta),
            value: delta.value,
            interval: [delta.low ?? delta.value, delta.high ?? delta.value],
          }
        : undefined,
    ),
  );
  const lines = rows.map(({ name, outcome, notes, delta, isDoubtful, action }, at) => {
    const mark = marks[at];
    const words = element(
      "div",
      { class: "hint" },
      element("span", { class: "outcome" }, outcome),
      ...notes.map((it) => ` · ${it}`),
    );
    return element(
      "tr",
      { class: `${outcome.toLowerCase().replaceAll(" ", "-")} ${isDoubtful ? "doubtful" : ""}` },
      element("th", { scope: "row" }, name, words),
      element("td", { class: "strip" }, mark && figure(mark)),
      element(
        "td",
        {},
        delta && formatChange(delta.value),
        delta && element("div", { class: "hint range" }, formatInterval(delta)),
      ),
      element("td", {}, action),
    );
  });
  const direction = lowerIsBetter(metric)
    ? `← better ${metricName(metric)}`
    : `better ${metricName(metric)} →`;
  const head = element(
    "tr",
    {},
    element("th", { scope: "col" }, heading),
    element("th", { scope: "col", class: "strip" }, direction, figure(axis)),
    element("th", { scope: "col" }, "Change"),
    element("td"),
  );
  return element("table", { class: "intervals" }, element("thead", {}, head), element("tbody", {}, ...lines));
}
