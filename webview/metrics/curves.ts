import * as Plot from "@observablehq/plot";
import type { ModelCharts } from "../../runner/driver/chart-results.ts";
import { metricName } from "../../runner/runs/verdict.ts";
import { legend, plot, type Stroke, STROKES } from "../report/chart.ts";
import { section } from "../report/layout.ts";
import type { DrawnModel } from "./models.ts";

type Point = readonly [number, number];

interface Curve {
  name: string;
  points: readonly Point[];
  style: Stroke;
}

export function curveChart(
  title: string,
  axes: { x: string; y: string },
  curves: readonly Curve[],
): Element[] {
  const points = curves.flatMap(({ name, points }) => points.map(([x, y]) => ({ name, x, y })));
  const chart = plot(`${title}: ${curves.map(({ name }) => name).join(", ")}`, {
    width: 380,
    height: 290,
    marginBottom: 36,
    marginTop: 24,
    grid: true,
    x: { label: axes.x, ticks: 5 },
    y: { label: axes.y, ticks: 5, nice: true },
    marks: [
      ...curves.map(({ points, style }) => Plot.line(points, style)),
      Plot.tip(points, Plot.pointer({ x: "x", y: "y", channels: { Curve: "name" } })),
    ],
  });
  return [chart, legend(curves)];
}

function curvesOf(models: DrawnModel[], read: (charts: ModelCharts) => readonly Point[]): Curve[] {
  return models
    .map(({ name, style, charts }) => ({ name, style, points: read(charts) }))
    .filter(({ points }) => points.length > 0);
}

function guide(name: string, from: Point, to: Point): Curve {
  return { name, points: [from, to], style: STROKES.guide };
}

export function roc(models: DrawnModel[]): HTMLElement | undefined {
  const curves = curvesOf(models, (charts) => charts.roc);
  if (curves.length === 0) return undefined;
  return section(
    "ROC",
    "On the test rows. The nearer a curve bends to the top left, the better the model orders them.",
    ...curveChart("ROC curves", { x: "False positive rate", y: "True positive rate" }, [
      ...curves,
      guide("Chance", [0, 0], [1, 1]),
    ]),
  );
}

export function precisionRecall(models: DrawnModel[]): HTMLElement | undefined {
  const curves = curvesOf(models, (charts) => charts.precisionRecall);
  const counts = models[0]?.charts.confusion[0];
  if (curves.length === 0 || !counts) return undefined;
  const rate = (counts.tp + counts.fn) / (counts.tp + counts.fn + counts.fp + counts.tn);
  return section(
    "Precision and recall",
    "How many of the model's yeses are right, as it is made to find more of the true ones. Higher is better.",
    ...curveChart("Precision-recall curves", { x: "Recall", y: "Precision" }, [
      ...curves,
      guide("Chance", [0, rate], [1, rate]),
    ]),
  );
}

export function calibration(models: DrawnModel[]): HTMLElement | undefined {
  const curves = curvesOf(models, (charts) => charts.calibration.map(({ score, rate }) => [score, rate]));
  if (curves.length === 0) return undefined;
  const top = Math.max(...curves.flatMap(({ points }) => points.flat()));
  return section(
    "Calibration",
    "On the diagonal, a score can be read as a probability. Below it, the model promises too much.",
    ...curveChart("Calibration", { x: "Mean score", y: "Share that is true" }, [
      ...curves,
      guide("Perfect", [0, 0], [top, top]),
    ]),
  );
}

export function learningCurve([model]: DrawnModel[]): HTMLElement | undefined {
  const curve = model?.charts.learningCurve;
  if (!curve) return undefined;
  const along = (split: "train" | "test"): Point[] =>
    curve.points.flatMap((point) => (point[split] === null ? [] : [[point.step, point[split]] as const]));
  const curves = [
    { name: "Test", points: along("test"), style: STROKES.main },
    { name: "Train", points: along("train"), style: STROKES.other },
  ].filter(({ points }) => points.length > 0);
  const hint =
    curves.length > 1
      ? "Where only the training curve still improves, the model is memorising."
      : "A curve that has not flattened means that training stopped too early.";
  const axes = { x: curve.steps, y: curve.metric === "loss" ? "loss" : metricName(curve.metric) };
  return section("Learning curve", hint, ...curveChart("Learning curves", axes, curves));
}
