import { counted } from "../../../runner/base/counts.ts";
import type { Bar, Summary } from "../../../runner/data/table/shapes.ts";
import { element } from "../../dom.ts";
import { plainButton, styled } from "../controls.ts";
import { compact, rounded, share, visible } from "../wording.ts";

const TOP_LINES = 3;

export function barLabel({ role, label }: Bar): string {
  return role === "value" ? visible(label) : label;
}

/** A summary in the room of a header. The side pane has the same bars for the keyboard. */
export function miniChart(summary: Summary, filter: (bar: Bar) => void): HTMLElement[] {
  const { rows, approximate, nulls, distinct, bars } = summary;
  const about = approximate ? "≈" : "";
  const bar = (shown: Bar, ...children: HTMLElement[]): HTMLElement => {
    const amount = approximate ? "in a sample" : counted(shown.count, "row");
    const title = `${barLabel(shown)}: ${about}${share(shown.count, rows)}, ${amount}. Click to filter.`;
    return plainButton(
      { class: `bar ${shown.role}-bar`, title, tabindex: "-1" },
      () => filter(shown),
      ...children,
    );
  };
  const values = bars.filter(({ role }) => role !== "null");
  const most = Math.max(1, ...values.map(({ count }) => count));
  const fill = (side: "width" | "height", part: number): HTMLElement =>
    styled(element("span", { class: "fill" }), { [side]: part > 0 ? `max(2px, ${100 * part}%)` : "0" });

  const chart =
    summary.chart === "histogram"
      ? [
          element(
            "div",
            { class: "histogram" },
            ...values.flatMap((one) => [
              ...Array.from({ length: one.skips ?? 0 }, () => element("span", { class: "gap" })),
              bar(one, fill("height", one.count / most)),
            ]),
          ),
          axis(summary),
        ]
      : values
          .toSorted((a, b) => Number(a.role === "rest") - Number(b.role === "rest") || b.count - a.count)
          .slice(0, TOP_LINES)
          .map((one) =>
            bar(
              one,
              fill("width", one.count / rows),
              element("span", { class: "text" }, barLabel(one)),
              element("span", {}, share(one.count, rows)),
            ),
          );
  return [
    element("div", { class: `chart ${summary.chart}-chart`, "aria-hidden": "true" }, ...chart),
    element(
      "div",
      {
        class: "figures",
        title: approximate ? `Approximate: from a sample of ${counted(rows, "row")}` : undefined,
      },
      element("span", { class: nulls > 0 ? "has-nulls" : undefined }, `${about}${share(nulls, rows)} null`),
      element("span", { class: "text" }, `${approximate ? "≥" : ""}${compact(distinct)} distinct`),
    ),
  ];
}

function axis({ min = "", max = "", measure }: Summary): HTMLElement {
  const sameDay = min.slice(0, 11) === max.slice(0, 11);
  const short = (text: string): string => {
    if (/^\S+ \d\d:/.test(text)) return sameDay ? text.slice(11, 19) : (text.split(" ")[0] ?? "");
    if (text.length <= 7 || Number.isNaN(Number(text))) return text;
    const size = Math.abs(Number(text));
    return size >= 1e7 || (size > 0 && size < 1e-3) ? Number(text).toExponential(1) : rounded(Number(text));
  };
  const labels = [short(min), ...(measure ? [measure] : []), short(max)];
  return element(
    "div",
    { class: "axis" },
    ...labels.map((label) => element("span", { class: "text" }, label)),
  );
}
