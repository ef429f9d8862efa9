import * as Plot from "@observablehq/plot";
import { counted } from "../../runner/counts.ts";
import type { Trial } from "../../runner/driver/results.ts";
import { metricName } from "../../runner/runs/verdict.ts";
import { legend, plot, STROKES } from "../report/chart.ts";
import { metricHeading } from "../report/format.ts";
import { section, wide } from "../report/layout.ts";
import type { Search } from "./messages.ts";
import { type Cell, table } from "../report/table.ts";

export function trials({ per, metric, best, trials: tried }: Search): HTMLElement {
  const names = [...new Set(tried.flatMap(({ params }) => Object.keys(params)))];
  const staged = tried.some(({ stage }) => stage !== null);
  const rows = tried.map(({ number, stage, test, train, params }): Cell[] => [
    { text: number === best ? `${number} ★` : String(number), value: number },
    ...(staged ? [stage ?? ""] : []),
    test,
    train,
    ...names.map((name) => paramCell(params[name])),
  ]);
  const headings = [
    "Trial",
    ...(staged ? ["Stage"] : []),
    `Held out, ${metricHeading(metric)}`,
    "Train",
    ...names,
  ];
  const hint =
    `${counted(tried.length, "trial")}${best === undefined ? " so far" : "; ★ won"}. ` +
    "Each is scored on folds of the training rows, never on the test rows.";
  return wide(
    section(
      per === null ? "Trials" : `Trials for ${per}`,
      hint,
      ...chart(tried, metric),
      table(headings, rows),
    ),
  );
}

function chart(tried: Trial[], metric: string): Element[] {
  const drawn = plot("The score of each trial", {
    width: 560,
    height: 220,
    marginTop: 24,
    marginBottom: 36,
    grid: true,
    x: { label: "Trial", interval: tried.length < 15 ? 1 : undefined, type: "linear", tickFormat: "d" },
    y: { label: metricName(metric), ticks: 5, nice: true },
    marks: [
      Plot.line(tried, { x: "number", y: "train", sort: "number", ...STROKES.other }),
      Plot.line(tried, {
        x: "number",
        y: "test",
        sort: "number",
        marker: "circle",
        tip: true,
        ...STROKES.main,
      }),
    ],
  });
  return [
    drawn,
    legend([
      { name: "Held out", style: STROKES.main },
      { name: "Train", style: STROKES.other },
    ]),
  ];
}

function paramCell(value: Trial["params"][string] | undefined): Cell {
  if (typeof value !== "number") return String(value ?? "");
  return { text: String(Number.isInteger(value) ? value : Number(value.toPrecision(4))), value };
}
