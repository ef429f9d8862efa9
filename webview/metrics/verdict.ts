import type { Evaluation, FirstVerdict } from "../../runner/contract/results.ts";
import type { ShownWarning } from "../../runner/contract/warning-results.ts";
import { intervalDrawing } from "../../runner/project/runs/report/charts.ts";
import { describeDelta, LEAK, metricName, outcomeOf } from "../../runner/project/runs/verdict.ts";
import { type Child, element, prose } from "../dom.ts";
import { figure } from "./charts.ts";

/** An audit has only leaks. */
type Judged = Pick<Evaluation, "leaks"> & Partial<Pick<Evaluation, "metric" | "delta" | "verdict">>;

const HEADLINES = { better: "▲ Better", worse: "▼ Worse", unclear: "◆ Unclear", [LEAK]: `✖ ${LEAK}` };

export function verdictBanner(judged: Judged, sentence: string, action?: Child): HTMLElement {
  const outcome = outcomeOf(judged);
  const interval = intervalDrawing({ metric: "", delta: null, ...judged });
  return element(
    "section",
    { class: `verdict ${outcome?.toLowerCase() ?? ""}`, "aria-label": "Verdict" },
    outcome && element("p", { class: "headline" }, HEADLINES[outcome]),
    element("p", { class: "sentence" }, ...prose(afterHeadline(sentence))),
    interval && figure(interval),
    action,
  );
}

/** It lacks the colour of its verdict, since the audit may yet overturn it. */
export function firstVerdictBanner({ metric, delta, verdict }: FirstVerdict): HTMLElement {
  const interval = intervalDrawing({ metric, delta, leaks: [] });
  const sentence = `${metricName(metric)} ${describeDelta(delta)}. The audit may yet find a leak.`;
  return element(
    "section",
    { class: "verdict", "aria-label": "Verdict", "aria-busy": "true" },
    element("p", { class: "headline" }, `Being checked: ${verdict} so far`),
    element("p", { class: "sentence" }, sentence),
    interval && figure(interval),
  );
}

function afterHeadline(sentence: string): string {
  return sentence.replace(/^(?:Better|Worse|Unclear|Leak): (.)/, (_, first: string) => first.toUpperCase());
}

export function warningList(warnings: readonly ShownWarning[]): HTMLElement | undefined {
  if (warnings.length === 0) return undefined;
  const items = warnings.map(({ code, message }) =>
    element("li", {}, element("strong", {}, `⚠ ${code}`), " ", ...prose(message)),
  );
  return element("ul", { class: "warnings", "aria-label": "Warnings" }, ...items);
}
