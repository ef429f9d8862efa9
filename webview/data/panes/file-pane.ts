import { count, counted } from "../../../runner/base/counts.ts";
import type { FileLayout } from "../../../runner/data/table/shapes.ts";
import { element, prose, type Child } from "../../dom.ts";
import { facts } from "../controls.ts";
import { problemOf } from "../host.ts";
import type { Model } from "../state/model.ts";
import { bytes } from "../wording.ts";
import { paneOf, type Pane } from "./redraw.ts";

const MOST_LINES = 2000;

/** Where the data is, and how Parquet stores it. */
export function filePane(model: Model): Pane {
  let chosen = 0;
  const pane = paneOf(
    () => [model.shown, chosen],
    async (signal) => {
      if (!model.shown) return [];
      const { path, format, files, notes } = model.shown;
      const file = chosen < files.names.length ? chosen : 0;
      const picker = element(
        "select",
        { "aria-label": "File", "data-key": "file" },
        ...files.names.map((name) => element("option", {}, name)),
      );
      picker.selectedIndex = file;
      picker.addEventListener("change", () => {
        chosen = picker.selectedIndex;
        pane.draw();
      });
      const stored = async (): Promise<Child[]> =>
        model.host
          .ask("layout", { file }, signal)
          .then(layout, (error: unknown) => [element("p", { class: "hint" }, problemOf(error))]);
      return [
        facts([
          ["Path", path],
          ["Format", format],
          ["Size", `${bytes(files.bytes)} in ${counted(files.count, "file")}`],
        ]),
        ...notes.map((note) => element("p", { class: "hint" }, ...prose(note))),
        files.count > 1 && picker,
        ...(format === "parquet" ? await stored() : []),
      ];
    },
  );
  return pane;
}

function layout({ createdBy, schema, rowGroups, columns, metadata }: FileLayout): Child[] {
  const groups = rowGroups.map((group, at) => [count(at), count(group.rows), bytes(group.bytes)]);
  const chunks = columns.map((column) => [
    column.path,
    column.codecs.join(", "),
    column.encodings.join(", "),
    bytes(column.bytes),
    bytes(column.uncompressedBytes),
  ]);
  return [
    facts([
      ["Written by", createdBy || undefined],
      ["Codecs", [...new Set(columns.flatMap(({ codecs }) => codecs))].join(", ") || undefined],
    ]),
    section("Parquet schema", element("pre", {}, schema)),
    section(counted(rowGroups.length, "row group"), table(["group", "rows", "size"], groups)),
    section(
      counted(columns.length, "stored column"),
      table(["column", "codec", "encodings", "size", "unpacked"], chunks),
    ),
    section(
      "Footer metadata",
      ...metadata.flatMap(({ key, value }) => [element("h3", {}, key), element("pre", {}, indented(value))]),
    ),
  ];
}

function section(title: string, ...children: Child[]): HTMLElement {
  return element(
    "details",
    {},
    element("summary", {}, title),
    ...(children.length > 0 ? children : ["None."]),
  );
}

function table(titles: string[], lines: string[][]): HTMLElement {
  const line = (tag: "th" | "td", texts: string[]): HTMLElement =>
    element("tr", {}, ...texts.map((text) => element(tag, {}, text)));
  const more = lines.length > MOST_LINES && line("td", [`${count(lines.length - MOST_LINES)} more`]);
  return element(
    "table",
    { class: "listing" },
    line("th", titles),
    ...lines.slice(0, MOST_LINES).map((texts) => line("td", texts)),
    more,
  );
}

/** Spreads JSON over lines, unless parsing it would round a number. */
function indented(value: string): string {
  try {
    return /^[[{]/.test(value) && !/\d{16}/.test(value) ? JSON.stringify(JSON.parse(value), null, 2) : value;
  } catch {
    return value;
  }
}
