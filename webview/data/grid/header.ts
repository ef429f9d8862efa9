import { element } from "../../dom.ts";
import { plainButton } from "../controls.ts";
import { addFilter, cycleSort, setExpanded } from "../state/actions.ts";
import type { Placed } from "../state/arrangement.ts";
import type { Model } from "../state/model.ts";
import { miniChart } from "./mini-chart.ts";

/** Draws a column's header: name, type and summary. Its buttons are for the mouse; keys do the same. */
export function fillHeader(node: HTMLElement, column: Placed, model: Model, inspect: () => void): void {
  const { name, type, origin, slotOf } = column;
  const keys = model.view.sort ?? [];
  const key = keys.find((candidate) => candidate.column === name);
  const arrow = key && `${key.descending ? "↓" : "↑"}${keys.length > 1 ? keys.indexOf(key) + 1 : ""}`;
  const summary = model.shown?.summaries.of(name);
  const control = (
    className: string,
    title: string,
    click: (event: MouseEvent) => void,
    ...children: (Node | string)[]
  ): HTMLElement => plainButton({ class: className, title, tabindex: "-1" }, click, ...children);
  const vector = slotOf ?? (type === "vector" ? name : undefined);

  node.setAttribute("aria-sort", key ? (key.descending ? "descending" : "ascending") : "none");
  node.replaceChildren(
    element(
      "div",
      { class: "title" },
      control(
        "sort",
        `${name}\nClick to sort. Shift-click to sort by this next.`,
        (event) => cycleSort(model, name, event.shiftKey),
        element("span", { class: "name text" }, name),
        element("span", { class: "arrow", "aria-hidden": "true" }, arrow),
      ),
      control("more", "Details, pin and hide", inspect, element("span", { "aria-hidden": "true" }, "⋯")),
    ),
    element(
      "div",
      { class: "type" },
      element("span", { class: "text", title: type }, origin ? `${type} · ${origin}` : type),
      vector !== undefined &&
        control(
          "link",
          slotOf ? `Show ${vector} as one column` : "Show one column for each slot",
          () => setExpanded(model, vector, !slotOf),
          slotOf ? "Collapse" : "Expand",
        ),
    ),
    ...(summary && "bars" in summary
      ? miniChart(summary, ({ condition }) => void addFilter(model, condition))
      : [element("div", { class: "figures", title: summary?.problem }, summary && "No summary")]),
    resizer(column, model),
  );
}

function resizer({ name }: Placed, { arrangement }: Model): HTMLElement {
  const handle = element("div", { class: "resizer" });
  handle.addEventListener("pointerdown", (down) => {
    const width = arrangement.shown.find((column) => column.name === name)?.width ?? 0;
    // The window listens, because a summary that arrives meanwhile replaces the handle.
    const drag = new AbortController();
    const options = { signal: drag.signal };
    handle.setPointerCapture(down.pointerId);
    window.addEventListener(
      "pointermove",
      (move) => arrangement.resize(name, width + move.clientX - down.clientX),
      options,
    );
    window.addEventListener("pointerup", () => drag.abort(), options);
  });
  return handle;
}
