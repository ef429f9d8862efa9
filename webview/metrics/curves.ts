import * as Plot from "@observablehq/plot";
import type { Evaluation } from "../../runner/driver/results.ts";
import { legend, plot, type Stroke, STROKES } from "./chart.ts";
import { section } from "./layout.ts";

interface Curve {
  name: string;
  points: readonly (readonly [number, number])[];
  style: Stroke;
}

function curveChart(title: string, axes: { x: string; y: string }, curves: readonly Curve[]): Element[] {
  const points = curves.flatMap(({ name, points }) => points.map(([x, y]) => ({ name, x, y })));
  const chart = plot(`${title}: ${curves.map(({ name }) => name).join(", ")}`, {
    width: 360,
    height: 300,
    marginBottom: 36,
    grid: true,
    x: { label: axes.x, ticks: 5 },
    y: { label: axes.y, ticks: 5 },
    marks: [
      ...curves.map(({ points, style }) => Plot.line(points, style)),
      Plot.tip(points, Plot.pointer({ x: "x", y: "y", channels: { Model: "name" } })),
    ],
  });
  return [chart, legend(curves)];
}

export function rocCurves({ charts }: Evaluation): HTMLElement {
  const roc = { baseline: charts?.baseline.roc ?? [], candidate: charts?.candidate?.roc };
  const diagonal = [[0, 0] as const, [1, 1] as const];
  return section(
    "ROC",
    "On the test rows. The nearer a curve bends to the top left, the better the model orders them.",
    ...curveChart("ROC curves", { x: "False positive rate", y: "True positive rate" }, [
      ...(roc.candidate ? [{ name: "Candidate", points: roc.candidate, style: STROKES.main }] : []),
      { name: "Baseline", points: roc.baseline, style: STROKES.other },
      { name: "Chance", points: diagonal, style: STROKES.guide },
    ]),
  );
}
