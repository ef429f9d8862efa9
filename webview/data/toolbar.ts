import { element } from "../dom.ts";
import { button } from "../toolkit.ts";
import { onEnter } from "./controls.ts";
import type { SidePane } from "./panes/side-pane.ts";
import { addFilter, exportView } from "./state/actions.ts";
import type { Model } from "./state/model.ts";

/** Search, filter, SQL and export. */
export function toolbar(model: Model, side: SidePane): HTMLElement {
  const search = field("search", "Search", "Search all columns");
  onEnter(search, () => void model.change({ search: search.value || undefined }));
  window.addEventListener("keydown", (event) => {
    if ((event.ctrlKey || event.metaKey) && event.key === "f") search.focus();
  });

  const filter = field("filter", "Filter", "Filter in SQL, such as price > 10");
  const applyFilter = async (): Promise<void> => {
    if (filter.value.trim() && (await addFilter(model, filter.value.trim()))) filter.value = "";
  };
  onEnter(filter, () => void applyFilter());

  const query = queryEditor(model);
  const toggleQuery = button("SQL", () => {
    query.hidden = !query.hidden;
    toggleQuery.ariaExpanded = String(!query.hidden);
    query.querySelector("vscode-text-area")?.focus();
  });
  const asking = [search, filter, toggleQuery, button("Export…", () => exportView(model))];
  const node = element(
    "header",
    { hidden: "" },
    element(
      "div",
      { class: "toolbar" },
      ...asking,
      button("Details", () => side.toggle()),
    ),
    query,
  );
  let searched: string | undefined;
  model.replaced.listen(() => {
    node.hidden = !model.shown;
    for (const control of asking) control.toggleAttribute("disabled", !model.shown?.queryable);
    if (searched !== model.view.search) search.value = (searched = model.view.search) ?? "";
  });
  return node;
}

function field(id: string, label: string, placeholder: string): HTMLElementTagNameMap["vscode-text-field"] {
  return element("vscode-text-field", { id, placeholder, class: "unlabelled" }, label);
}

function queryEditor(model: Model): HTMLElement {
  const text = element(
    "vscode-text-area",
    { id: "sql", rows: "3", resize: "vertical", class: "unlabelled" },
    "SQL over the table data",
  );
  text.value = "SELECT * FROM data";
  const note = element("p", { role: "status" });
  // Filters and sort apply to a query's result, whose columns may be others.
  async function apply(): Promise<void> {
    const { where = [], search } = model.view;
    const removed = [...where, ...(search ? [`the search for ${search}`] : [])];
    if (
      !(await model.change({ sql: text.value.trim() || undefined, where: [], sort: [], search: undefined }))
    )
      return;
    note.textContent =
      removed.length > 0
        ? `SQL reads all rows, so these no longer apply: ${removed.join("; ")}. Use WHERE instead.`
        : "";
  }
  const run = (): void => void apply();
  onEnter(text, (event) => {
    if (event.ctrlKey || event.metaKey) run();
  });
  return element(
    "div",
    { class: "query", hidden: "" },
    text,
    button("Run", run, { appearance: "primary", title: "Ctrl+Enter" }),
    note,
  );
}
