import * as Plot from "@observablehq/plot";
import type { Evaluation, Warning } from "../../runner/driver/results.ts";
import { describeDelta, lowerIsBetter, metricName } from "../../runner/runs/verdict.ts";
import { element } from "../dom.ts";
import { plot } from "../report/chart.ts";

type Judged = Pick<Evaluation, "metric" | "delta" | "verdict">;

const HEADLINES = { better: "▲ Better", worse: "▼ Worse", unclear: "◆ Unclear" };

export function verdictBanner(judged: Judged, sentence: string): HTMLElement {
  return element(
    "section",
    { class: `verdict ${judged.verdict ?? ""}`, "aria-label": "Verdict" },
    judged.verdict && element("p", { class: "headline" }, HEADLINES[judged.verdict]),
    element("p", { class: "sentence" }, afterHeadline(sentence)),
    interval(judged),
  );
}

function afterHeadline(sentence: string): string {
  return sentence.replace(/^(?:Better|Worse|Unclear): (.)/, (_, first: string) => first.toUpperCase());
}

function interval({ metric, delta }: Judged): HTMLElement | undefined {
  if (!delta) return undefined;
  const { value, low, high } = delta;
  if (value === null || low === null || high === null) return undefined;

  const reach = 1.25 * Math.max(Math.abs(low), Math.abs(high), 0.001);
  const name = `Change in test ${metricName(metric)}`;
  const summary = describeDelta(delta);
  const [left, right] = lowerIsBetter(metric) ? ["← better", "worse →"] : ["← worse", "better →"];
  const chart = plot(`${name}: ${summary}`, {
    width: 480,
    height: 84,
    marginLeft: 20,
    marginBottom: 36,
    x: { domain: [-reach, reach], label: name, labelAnchor: "center", labelArrow: false, ticks: 5 },
    y: { axis: null },
    marks: [
      Plot.ruleX([0], { strokeDasharray: "3 3" }),
      Plot.text([left], { frameAnchor: "top-left", fill: "var(--muted)" }),
      Plot.text([right], { frameAnchor: "top-right", fill: "var(--muted)" }),
      Plot.ruleY([0], { x1: low, x2: high, stroke: "var(--accent)", strokeWidth: 3 }),
      Plot.dot([value], { x: value, y: 0, r: 6, fill: "var(--accent)", title: () => summary, tip: true }),
    ],
  });
  return element("figure", {}, chart);
}

export function warningList(warnings: readonly Warning[]): HTMLElement | undefined {
  if (warnings.length === 0) return undefined;
  const items = warnings.map(({ code, message }) =>
    element("li", {}, element("strong", {}, `⚠ ${code}`), " ", message),
  );
  return element("ul", { class: "warnings", "aria-label": "Warnings" }, ...items);
}
