import type { Ablation } from "../../runner/contract/model-results.ts";
import type { Evaluation } from "../../runner/contract/results.ts";
import { ablationChart } from "../../runner/project/runs/report/charts.ts";
import { formatChange, formatInterval, WORTH } from "../../runner/project/runs/verdict.ts";
import { wide } from "../report/layout.ts";
import { table } from "../report/table.ts";
import { dropButton } from "./adopting.ts";
import { chartSection } from "./charts.ts";
import type { Adoption } from "./messages.ts";

export function ablation(
  omissions: Ablation["ablation"],
  { metric, baseline }: Evaluation,
  adoption: Adoption | undefined,
): HTMLElement | undefined {
  if (omissions.length === 0) return undefined;
  const rows = omissions.map(({ feature, delta, verdict }) => [
    feature,
    { text: formatChange(delta.value), value: delta.value },
    { text: formatInterval(delta), value: delta.low },
    WORTH[verdict],
    (verdict !== "worse" && dropButton(adoption, feature, baseline.features)) || "",
  ]);
  const headings = ["Feature", "Change", "Interval", "Reading", ""];
  return wide(chartSection(ablationChart({ metric, ablation: omissions }), table(headings, rows)));
}
