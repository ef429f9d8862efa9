import type { ModelCharts } from "../../driver/chart-results.ts";
import type { SearchReport } from "../../driver/model-results.ts";
import type { Judgement } from "../../driver/results.ts";
import { metricName } from "../verdict.ts";
import type { Markup } from "./markup.ts";
import { barChart, lineChart, type Point, type Series } from "./svg.ts";
import type { Table } from "./tables.ts";

type Charts = NonNullable<Judgement["charts"]>;

export function modelCharts({ baseline, candidate }: Charts): (Markup | false)[] {
  const both = (points: (charts: ModelCharts) => readonly Point[]): Series[] => [
    ...(candidate ? [{ name: "candidate", points: points(candidate), style: "main" } as const] : []),
    { name: candidate ? "baseline" : "model", points: points(baseline), style: candidate ? "other" : "main" },
  ];
  const diagonal = (name: string): Series => ({
    name,
    points: [
      [0, 0],
      [1, 1],
    ],
    style: "guide",
  });
  const { importance, coefficients, learningCurve } = candidate ?? baseline;
  const learned = (side: "train" | "test"): Point[] =>
    (learningCurve?.points ?? []).flatMap(({ step, [side]: value }) =>
      value === null ? [] : [[step, value] as const],
    );
  return [
    lineChart("ROC", { x: "false positive rate", y: "true positive rate" }, [
      ...both(({ roc }) => roc),
      diagonal("chance"),
    ]),
    lineChart(
      "Precision and recall",
      { x: "recall", y: "precision" },
      both((charts) => charts.precisionRecall),
    ),
    lineChart("Calibration", { x: "mean score", y: "share that is true" }, [
      ...both(({ calibration }) => calibration.map(({ score, rate }) => [score, rate])),
      diagonal("perfect"),
    ]),
    learningCurve !== null &&
      lineChart("Learning curve", { x: learningCurve.steps, y: metricName(learningCurve.metric) }, [
        { name: "test", points: learned("test"), style: "main" },
        { name: "train", points: learned("train"), style: "other" },
      ]),
    barChart(
      "Importance, as a share",
      importance.map(({ name, share }) => ({ name, value: share })),
    ),
    barChart("Coefficients, in log-odds", coefficients),
  ];
}

export function trialsChart({ per, trials }: SearchReport, metric: string): Markup | false {
  const points = trials.flatMap(({ number, test }) => (test === null ? [] : [[number, test] as const]));
  const axes = { x: "trial", y: `held-out ${metricName(metric)}` };
  return lineChart(per === null ? "Trials" : `Trials for ${per}`, axes, [
    { name: "mean of the folds", points, style: "dots" },
  ]);
}

export function confusionTables({ baseline, candidate }: Charts): Table[] {
  const count = (weight: number): string => weight.toLocaleString("en", { maximumFractionDigits: 1 });
  return (candidate ?? baseline).confusion
    .filter(({ threshold }) => threshold === 0.5)
    .map(({ tp, fp, fn, tn }) => ({
      title: "Test rows at a threshold of 0.5",
      rows: [
        ["", "predicted true", "predicted false"],
        ["true", count(tp), count(fn)],
        ["false", count(fp), count(tn)],
      ],
    }));
}
