import { count, counted } from "../../runner/base/counts.ts";
import { element } from "../dom.ts";
import { onEnter, plainButton } from "./controls.ts";
import type { Model } from "./state/model.ts";
import { steps } from "./steps.ts";

/** The table's size, the steps that led to it, the work in progress, and a way to any row. */
export function statusBar(model: Model, grid: HTMLElement): HTMLElement {
  const { activity, cursor } = model;
  const size = element("span", { id: "count", role: "status" });
  const label = element("span");
  const busy = element(
    "span",
    { class: "busy" },
    element("vscode-progress-ring", { "aria-hidden": "true" }),
    label,
    plainButton({ class: "link" }, () => activity.cancel(), "Stop"),
  );
  activity.changed.listen(() => {
    busy.hidden = activity.label === undefined;
    label.textContent = `${activity.label ?? ""}…`;
  });

  const row = element("input", {
    id: "go-to-row",
    inputmode: "numeric",
    placeholder: "Go to row",
    "aria-label": "Go to row",
    hidden: "",
  });
  onEnter(row, () => {
    const number = Number(row.value.replace(/[\s,_]/g, ""));
    if (!(number >= 1)) return;
    row.value = "";
    cursor.moveTo({ row: Math.floor(number) - 1 });
    grid.focus();
  });

  model.replaced.listen(() => {
    const { shown } = model;
    row.hidden = !shown;
    if (!shown) {
      size.replaceChildren();
      return;
    }
    const { rowCount, totalRows, view, columns } = shown;
    const rows =
      rowCount === totalRows || view.sql
        ? counted(rowCount, "row")
        : `${count(rowCount)} of ${counted(totalRows, "row")}`;
    size.textContent = `${rows} × ${counted(columns.length, "column")}`;
  });
  return element("div", { class: "status" }, size, steps(model), busy, row);
}
