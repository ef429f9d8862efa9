import * as Plot from "@observablehq/plot";
import { element } from "../dom.ts";

export interface Stroke {
  stroke: string;
  strokeDasharray?: string;
  strokeWidth: number;
}

/** Each stroke has its own dashes as well as its own colour, so charts can be read without colour. */
export const STROKES = {
  main: { stroke: "var(--series-main)", strokeWidth: 2 },
  other: { stroke: "var(--series-other)", strokeDasharray: "6 3", strokeWidth: 2 },
  guide: { stroke: "var(--muted)", strokeDasharray: "1 3", strokeWidth: 1 },
} satisfies Record<string, Stroke>;

export function plot(description: string, options: Plot.PlotOptions): Element {
  const chart = Plot.plot({ className: "chart", ariaLabel: description, figure: false, ...options });
  // The content security policy refuses Plot's inline stylesheet; report.css stands in for it.
  chart.querySelector("style")?.remove();
  chart.setAttribute("role", "img");
  return chart;
}

export function legend(entries: readonly { name: string; style: Stroke }[]): HTMLElement {
  const items = entries.map(({ name, style }) => {
    const sample = plot("", { width: 26, height: 8, margin: 0, axis: null, marks: [Plot.ruleY([0], style)] });
    sample.setAttribute("aria-hidden", "true");
    return element("li", {}, sample, name);
  });
  return element("ul", { class: "legend" }, ...items);
}
