import type { Evaluation } from "../../runner/driver/results.ts";
import { element } from "../dom.ts";
import { count, lowerIsBetter, metricName, score } from "./format.ts";
import { section, table } from "./layout.ts";

export function scores({ baseline, candidate, rows }: Evaluation): HTMLElement {
  const columns = (["test", "train"] as const).flatMap((split) => [
    { heading: `Baseline, ${split}`, values: baseline[split] },
    ...(candidate ? [{ heading: `Candidate, ${split}`, values: candidate[split] }] : []),
  ]);
  const lines = Object.keys(baseline.test).map((metric) => [
    `${metricName(metric)} ${lowerIsBetter(metric) ? "↓" : "↑"}`,
    ...columns.map(({ values }) => (metric in values ? score(values[metric]) : "")),
  ]);
  return section(
    "Train against test",
    `${count(rows.train, "training row")} and ${count(rows.test, "test row")}. Arrows point to the better ` +
      "side. A training score far ahead of the test score means that the model has memorised rows.",
    table(["Metric", ...columns.map(({ heading }) => heading)], lines),
  );
}

export function features({ baseline, candidate }: Evaluation): HTMLElement {
  const after = candidate ?? baseline;
  const items = [...new Set([...baseline.features, ...after.features])].map((name) => {
    if (!baseline.features.includes(name)) return element("li", { class: "added" }, `+ ${name}`);
    if (!after.features.includes(name)) return element("li", { class: "dropped" }, `− ${name}`);
    return element("li", {}, name);
  });
  const hint = candidate
    ? "The candidate adds those marked + and drops those marked −."
    : "What the model read.";
  return section("Features", hint, element("ul", { class: "chips" }, ...items));
}
