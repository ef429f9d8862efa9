import type { Evaluation } from "../../runner/contract/results.ts";
import { contendersChart } from "../../runner/project/runs/report/charts.ts";
import { byMerit, formatChange, formatInterval, outcomeOf } from "../../runner/project/runs/verdict.ts";
import { wide } from "../report/layout.ts";
import { table } from "../report/table.ts";
import { adoptButton } from "./adopting.ts";
import { chartSection } from "./charts.ts";
import type { Adoption } from "./messages.ts";

export function contenders(evaluation: Evaluation, adoption: Adoption | undefined): HTMLElement | undefined {
  if (evaluation.candidates.length === 0) return undefined;
  const rows = byMerit(evaluation).map(({ feature, delta, verdict, leaks }) => [
    feature,
    { text: formatChange(delta.value), value: delta.value },
    { text: formatInterval(delta), value: delta.low },
    outcomeOf({ verdict, leaks }) ?? "",
    (leaks.length === 0 && adoptButton(adoption, feature)) || "",
  ]);
  const headings = ["Feature", "Change", "Interval", "Verdict", ""];
  return wide(chartSection(contendersChart(evaluation), table(headings, rows)));
}
