import { count } from "../../runner/counts.ts";
import { element } from "../dom.ts";
import { percent } from "../report/format.ts";
import { section } from "../report/layout.ts";
import type { DrawnModel } from "./models.ts";

export function confusionMatrix([model]: DrawnModel[]): HTMLElement | undefined {
  const steps = model?.charts.confusion ?? [];
  if (!model || steps.length === 0) return undefined;
  const slider = element("input", {
    type: "range",
    min: "0",
    max: String(steps.length - 1),
    "aria-label": "Threshold",
  });
  slider.valueAsNumber = steps.findIndex(({ threshold }) => threshold >= 0.5);
  const [shown, body, rates] = [element("output"), element("tbody"), element("p", { role: "status" })];

  function draw(): void {
    const step = steps[slider.valueAsNumber];
    if (!step) return;
    const { threshold, tp, fp, fn, tn } = step;
    shown.textContent = slider.ariaValueText = threshold.toFixed(2);
    body.replaceChildren(row("Truly yes", tp, fn), row("Truly no", fp, tn));
    const accuracy = (tp + tn) / (tp + tn + fp + fn);
    rates.textContent = `Precision ${percent(tp / (tp + fp))} · recall ${percent(tp / (tp + fn))} · accuracy ${percent(accuracy)}`;
  }
  slider.addEventListener("input", draw);
  draw();

  const headings = [model.name, "Says yes", "Says no"].map((text) => element("th", { scope: "col" }, text));
  return section(
    "Confusion matrix",
    "A test row whose score is above the threshold counts as a yes.",
    element("label", { class: "control" }, "Threshold", slider, shown),
    element("table", { class: "confusion" }, element("thead", {}, element("tr", {}, ...headings)), body),
    rates,
  );
}

function row(name: string, ...counts: number[]): HTMLElement {
  return element(
    "tr",
    {},
    element("th", { scope: "row" }, name),
    ...counts.map((it) => element("td", {}, count(Math.round(it)))),
  );
}
