import type { Model } from "./model.ts";

/** Ascending, then descending, then unsorted. With `thenBy`, the other sort columns stay. */
export function cycleSort(model: Model, column: string, thenBy: boolean): void {
  const keys = (model.view.sort ?? []).filter((key) => thenBy || key.column === column);
  const sort = keys.some((key) => key.column === column)
    ? keys.flatMap((key) =>
        key.column !== column ? [key] : key.descending ? [] : [{ column, descending: true }],
      )
    : [...keys, { column, descending: false }];
  void model.change({ sort });
}

export function addFilter(model: Model, condition: string): Promise<boolean> {
  return model.change({ where: [...new Set([...(model.view.where ?? []), condition])] });
}

export function setExpanded(model: Model, vector: string, expanded: boolean): void {
  const { expand = [], sort = [], where = [] } = model.view;
  const leaving = expanded
    ? [vector]
    : (model.shown?.columns ?? []).filter(({ slotOf }) => slotOf === vector).map(({ name }) => name);
  const quoted = leaving.map((name) => `"${name.replaceAll('"', '""')}"`);
  void model.change({
    expand: expanded ? [...expand, vector] : expand.filter((name) => name !== vector),
    sort: sort.filter(({ column }) => !leaving.includes(column)),
    where: where.filter((condition) => !quoted.some((name) => condition.includes(name))),
  });
}

/** A selection that reaches into the header takes the names along. */
export function copySelection({ host, activity, cursor, arrangement, view }: Model): void {
  const { top, bottom, left, right } = cursor.selection;
  const offset = Math.max(0, top);
  const columns = arrangement.shown.slice(left, right + 1).map(({ name }) => name);
  const asked = { view, offset, limit: bottom - offset + 1, columns, withHeader: top < 0 };
  void activity.run("Copying", (signal) => host.ask("copy", asked, signal));
}

export function exportView({ host, activity, arrangement, view }: Model): void {
  const columns = arrangement.shown.map(({ name }) => name);
  activity.report(undefined);
  void activity.run("Exporting", (signal) => host.ask("export", { view, columns }, signal));
}
