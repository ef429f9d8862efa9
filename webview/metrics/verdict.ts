import type { Evaluation } from "../../runner/contract/results.ts";
import type { ShownWarning } from "../../runner/contract/warning-results.ts";
import { intervalDrawing } from "../../runner/project/runs/report/charts.ts";
import { LEAK, outcomeOf } from "../../runner/project/runs/verdict.ts";
import { element } from "../dom.ts";
import { figure } from "./charts.ts";

/** An audit has only leaks. */
type Judged = Pick<Evaluation, "leaks"> & Partial<Pick<Evaluation, "metric" | "delta" | "verdict">>;

const HEADLINES = { better: "▲ Better", worse: "▼ Worse", unclear: "◆ Unclear", [LEAK]: `✖ ${LEAK}` };

export function verdictBanner(judged: Judged, sentence: string): HTMLElement {
  const outcome = outcomeOf(judged);
  const interval = intervalDrawing({ metric: "", delta: null, ...judged });
  return element(
    "section",
    { class: `verdict ${outcome?.toLowerCase() ?? ""}`, "aria-label": "Verdict" },
    outcome && element("p", { class: "headline" }, HEADLINES[outcome]),
    element("p", { class: "sentence" }, afterHeadline(sentence)),
    interval && figure(interval),
  );
}

function afterHeadline(sentence: string): string {
  return sentence.replace(/^(?:Better|Worse|Unclear|Leak): (.)/, (_, first: string) => first.toUpperCase());
}

export function warningList(warnings: readonly ShownWarning[]): HTMLElement | undefined {
  if (warnings.length === 0) return undefined;
  const items = warnings.map(({ code, message }) =>
    element("li", {}, element("strong", {}, `⚠ ${code}`), " ", message),
  );
  return element("ul", { class: "warnings", "aria-label": "Warnings" }, ...items);
}
