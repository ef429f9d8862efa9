import type { ModelCharts } from "../../runner/driver/chart-results.ts";
import type { Judgement } from "../../runner/driver/results.ts";
import { type Stroke, STROKES } from "../report/chart.ts";

export interface DrawnModel {
  name: string;
  style: Stroke;
  charts: ModelCharts;
}

/** The models that have charts, the one in question first. */
export function drawnModels({ charts }: Judgement): DrawnModel[] {
  if (!charts) return [];
  if (!charts.candidate) return [{ name: "Model", style: STROKES.main, charts: charts.baseline }];
  return [
    { name: "Candidate", style: STROKES.main, charts: charts.candidate },
    { name: "Baseline", style: STROKES.other, charts: charts.baseline },
  ];
}
