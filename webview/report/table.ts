import { element } from "../dom.ts";
import { score } from "./format.ts";

/** Text, a score, a score that is undefined (null), text that sorts by a number, or a button. */
export type Cell = string | number | null | { text: string; value: number | null } | HTMLElement;

/** The first cell of each row names it. A click on a heading sorts by that column. */
export function table(headings: readonly string[], rows: readonly (readonly Cell[])[]): HTMLElement {
  const drawn = rows.map((cells) => ({ cells, node: element("tr", {}, ...cells.map(drawCell)) }));
  const body = element("tbody", {}, ...drawn.map(({ node }) => node));
  const heads = headings.map((heading, column) => {
    if (heading === "") return element("td");
    const head = element("th", { scope: "col" }, element("button", { title: "Sort" }, heading));
    head.addEventListener("click", () => {
      const direction = head.getAttribute("aria-sort") === "descending" ? 1 : -1;
      for (const other of heads) other.removeAttribute("aria-sort");
      head.setAttribute("aria-sort", direction === 1 ? "ascending" : "descending");
      const sorted = drawn.toSorted((a, b) =>
        compare(keyOf(a.cells[column]), keyOf(b.cells[column]), direction),
      );
      body.replaceChildren(...sorted.map(({ node }) => node));
    });
    return head;
  });
  return element(
    "div",
    { class: "scroller" },
    element("table", {}, element("thead", {}, element("tr", {}, ...heads)), body),
  );
}

function drawCell(cell: Cell, column: number): HTMLElement {
  if (cell instanceof HTMLElement) return element("td", {}, cell);
  const text = typeof cell === "string" ? cell : typeof cell === "object" && cell ? cell.text : score(cell);
  if (column === 0) return element("th", { scope: "row" }, text);
  return keyOf(cell) === null ? element("td", { class: "undefined" }, `⚠ ${text}`) : element("td", {}, text);
}

function keyOf(cell: Cell = ""): string | number | null {
  if (cell instanceof HTMLElement) return "";
  return typeof cell === "object" && cell ? cell.value : cell;
}

/** Empty and undefined cells go last in either direction. */
function compare(a: string | number | null, b: string | number | null, direction: number): number {
  const [lacksA, lacksB] = [a === null || a === "", b === null || b === ""];
  if (lacksA || lacksB) return Number(lacksA) - Number(lacksB);
  if (typeof a === "number" && typeof b === "number") return direction * (a - b);
  return direction * String(a).localeCompare(String(b), "en", { numeric: true });
}

/** A metric that a model does not have is blank. One that it has, but that is undefined, is flagged. */
export function metricCell(metrics: Record<string, number | null> | null | undefined, metric: string): Cell {
  return metrics?.[metric] === undefined ? "" : metrics[metric];
}
