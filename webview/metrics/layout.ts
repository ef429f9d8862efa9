import { type Child, element } from "../dom.ts";

/** A titled part of the page, with one line on how to read it. */
export function section(title: string, hint: string, ...content: Child[]): HTMLElement {
  return element(
    "section",
    { "aria-label": title },
    element("h2", {}, title),
    element("p", { class: "hint" }, hint),
    ...content,
  );
}

/** The first cell of each row names it. */
export function table(headings: readonly Child[], rows: readonly (readonly Child[])[]): HTMLElement {
  const head = element("tr", {}, ...headings.map((heading) => element("th", { scope: "col" }, heading)));
  const body = rows.map(([name, ...cells]) =>
    element("tr", {}, element("th", { scope: "row" }, name), ...cells.map((cell) => element("td", {}, cell))),
  );
  const content = element("table", {}, element("thead", {}, head), element("tbody", {}, ...body));
  return element("div", { class: "scroller" }, content);
}
