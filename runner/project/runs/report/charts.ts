// Every chart of a run, for the metrics view and the saved report alike. So nothing of Node is imported.
import type { ModelCharts } from "../../../contract/chart-results.ts";
import type { Ablation } from "../../../contract/model-results.ts";
import type { Contender, Evaluation, Judgement, Trial } from "../../../contract/results.ts";
import { byMerit, describeDelta, lowerIsBetter, metricName } from "../verdict.ts";
import { markup, type Markup } from "./markup.ts";
import { aroundZero, lines, rows, type Point, type Row, type Series } from "./svg.ts";

export interface Chart {
  title: string;
  /** One line on how to read it. */
  hint: string;
  drawing: Markup;
}

/** One model's own charts' data, and a curve of each model, the one in question first. */
type Draw = (
  own: ModelCharts,
  curves: (read: (charts: ModelCharts) => readonly Point[]) => Series[],
) => Chart | false;

const MOST_BARS = 20;

const guide = (name: string, from: Point, to: Point): Series => ({
  name,
  points: [from, to],
  style: "guide",
});

/** Of those points whose value is defined. */
function series(
  name: string,
  style: Series["style"],
  points: readonly (readonly [number, number | null])[],
): Series[] {
  const defined = points.flatMap(([x, y]) => (y === null ? [] : [[x, y] as const]));
  return defined.length > 0 ? [{ name, style, points: defined }] : [];
}

function bars(title: string, hint: string, axis: string, all: Row[]): Chart | false {
  const cut = all.length > MOST_BARS ? ` The first ${MOST_BARS} are shown.` : "";
  return all.length > 0 && { title, hint: hint + cut, drawing: rows(title, axis, all.slice(0, MOST_BARS)) };
}

const roc: Draw = (own, curves) =>
  own.roc.length > 0 && {
    title: "ROC",
    hint: "On the test rows. The nearer a curve bends to the top left, the better the model orders them.",
    drawing: lines("ROC curves", { x: "False positive rate", y: "True positive rate" }, [
      ...curves((it) => it.roc),
      guide("Chance", [0, 0], [1, 1]),
    ]),
  };

const precisionRecall: Draw = ({ precisionRecall: points, confusion: [counts] }, curves) => {
  if (points.length === 0 || !counts) return false;
  const rate = (counts.tp + counts.fn) / (counts.tp + counts.fn + counts.fp + counts.tn);
  return {
    title: "Precision and recall",
    hint: "How many of the model's yeses are right, as it is made to find more of the true ones. Higher is better.",
    drawing: lines("Precision-recall curves", { x: "Recall", y: "Precision" }, [
      ...curves((it) => it.precisionRecall),
      guide("Chance", [0, rate], [1, rate]),
    ]),
  };
};

const calibration: Draw = (own, curves) => {
  if (own.calibration.length === 0) return false;
  const drawn = curves((it) => it.calibration.map(({ score, rate }) => [score, rate]));
  const top = Math.max(...drawn.flatMap(({ points }) => points.flat()));
  return {
    title: "Calibration",
    hint: "On the diagonal, a score can be read as a probability. Below it, the model promises too much.",
    drawing: lines("Calibration", { x: "Mean score", y: "Share that is true" }, [
      ...drawn,
      guide("Perfect", [0, 0], [top, top]),
    ]),
  };
};

const learningCurve: Draw = ({ learningCurve: curve }) => {
  if (!curve) return false;
  const drawn = [
    ...series(
      "Test",
      "main",
      curve.points.map(({ step, test }) => [step, test]),
    ),
    ...series(
      "Train",
      "other",
      curve.points.map(({ step, train }) => [step, train]),
    ),
  ];
  return (
    drawn.length > 0 && {
      title: "Learning curve",
      hint:
        drawn.length > 1
          ? "Where only the training curve still improves, the model is memorising."
          : "A curve that has not flattened means that training stopped too early.",
      drawing: lines("Learning curves", { x: curve.steps, y: metricName(curve.metric) }, drawn),
    }
  );
};

const importance: Draw = (own) =>
  bars(
    "Importance",
    "What the model leaned on in training. That is no proof that a feature helps: an ablation tests it.",
    "Share (%)",
    own.importance.map(({ name, share }) => ({ name, value: 100 * share })),
  );

const coefficients: Draw = (own) =>
  bars(
    "Coefficients",
    "How far one unit of each moves the log-odds. To the right, it makes the outcome likelier.",
    "Log-odds per unit",
    own.coefficients,
  );

/** Those for which the models have data. */
export function modelCharts({ charts }: Pick<Judgement, "charts">): Chart[] {
  if (!charts) return [];
  const { baseline, candidate } = charts;
  const curves: Parameters<Draw>[1] = (read) =>
    candidate
      ? [...series("Candidate", "main", read(candidate)), ...series("Baseline", "other", read(baseline))]
      : series("Model", "main", read(baseline));
  return [roc, precisionRecall, calibration, learningCurve, importance, coefficients].flatMap(
    (draw) => draw(candidate ?? baseline, curves) || [],
  );
}

/** The paired interval of a verdict, if it has one. A leak's would be drawn on the side of "better". */
export function intervalDrawing({
  metric,
  delta,
  leaks,
}: Pick<Evaluation, "metric" | "delta" | "leaks">): Markup | false {
  if (leaks.length > 0) return false;
  if (!delta || delta.value === null || delta.low === null || delta.high === null) return false;
  const axis = `Change in test ${metricName(metric)}`;
  const sides = lowerIsBetter(metric) ? ["better", "worse"] : ["worse", "better"];
  return aroundZero(
    `${axis}: ${describeDelta(delta)}`,
    axis,
    { value: delta.value, interval: [delta.low, delta.high] },
    sides,
  );
}

export function changeRows(changes: readonly Pick<Contender, "feature" | "delta">[]): Row[] {
  return changes.flatMap(({ feature, delta: { value, low, high } }): Row[] =>
    value === null ? [] : [{ name: feature, value, interval: [low ?? value, high ?? value] }],
  );
}

/** What a leak gains would only dwarf the rest. */
export function contendersChart(evaluation: Pick<Evaluation, "metric" | "candidates">): Chart {
  const changes = changeRows(byMerit(evaluation).filter(({ leaks }) => leaks.length === 0));
  return {
    title: "Candidates",
    hint: "What adding each feature alone brings. All intervals together hold with 95% confidence.",
    drawing: rows("Candidates", `Change in ${metricName(evaluation.metric)} with it`, changes),
  };
}

export function ablationChart({ metric, ablation }: Pick<Ablation, "metric" | "ablation">): Chart {
  return {
    title: "Ablation",
    hint:
      "What dropping each feature costs. All intervals together hold with 95% confidence. " +
      "Two features that stand in for each other can both look needless.",
    drawing: rows("Ablation", `Change in ${metricName(metric)} without it`, changeRows(ablation)),
  };
}

export function trialsChart({ per, trials }: { per: string | null; trials: Trial[] }, metric: string): Chart {
  const tried = trials.toSorted((a, b) => a.number - b.number);
  const drawn = [
    ...series(
      "Held out",
      "main",
      tried.map(({ number, test }) => [number, test]),
    ).map((it) => ({ ...it, dotted: true })),
    ...series(
      "Train",
      "other",
      tried.map(({ number, train }) => [number, train]),
    ),
  ];
  return {
    title: per === null ? "Trials" : `Trials for ${per}`,
    hint: "Each is scored on folds of the training rows, never on the test rows.",
    drawing:
      drawn.length > 0
        ? lines("The score of each trial", { x: "Trial", y: metricName(metric) }, drawn)
        : markup``,
  };
}
