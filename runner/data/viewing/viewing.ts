import { existsSync } from "node:fs";
import { basename, dirname, join, relative, sep } from "node:path";
import { count } from "../../base/counts.ts";
import { Failure, UsageError } from "../../base/errors.ts";
import { detectFormat } from "../detect-format.ts";
import { listDataFiles } from "../files.ts";
import { isTyped } from "../formats/formats.ts";
import { readLayout } from "../table/layout.ts";
import { experimentBreakdown } from "../table/features.ts";
import type { ExportFormat, View } from "../table/shapes.ts";
import { columnInfo, findColumn, findColumns, type Selection, type TableSpec } from "../table/table.ts";
import { detailText, shortCell, sizeOf } from "../values/text.ts";
import { clipboardText, MOST_COPIED_CELLS } from "./clipboard.ts";
import { LiveTable } from "./live-table.ts";
import type { Answers, Area, Questions } from "./questions.ts";

const MOST_LISTED_FILES = 500;

/** Everything that one open viewer does with its data. It must be closed. */
export class Viewing {
  private readonly live: LiveTable;

  /** `changed` is called when the data has been rewritten, and all earlier answers are out of date. */
  constructor(
    private readonly spec: TableSpec,
    changed: () => void,
  ) {
    this.live = new LiveTable(spec, changed);
  }

  readonly answers: Answers<Questions> = {
    describe: async ({ view }, signal) => {
      const table = await this.live.table(signal);
      const { columns, rowCount } = await table.select(view, signal);
      const { path } = this.spec;
      const { format, files, notes, warnings } = table.provenance;
      const names = files
        .slice(0, MOST_LISTED_FILES)
        .map((file) => relative(path, file.path) || basename(path));
      return {
        columns: columns.map(columnInfo),
        rowCount,
        totalRows: (await table.select({}, signal)).rowCount,
        queryable: table.queryable,
        labels: experimentBreakdown(columns)?.means ?? [],
        path,
        format,
        files: { count: files.length, bytes: files.reduce((sum, { size }) => sum + size, 0), names },
        partOf: outputFolderOf(path),
        notes,
        warnings: warnings.map(({ message }) => message),
      };
    },
    cells: async (area, signal) => {
      const selection = await this.select(area.view, signal);
      const columns = findColumns(selection.columns, area.columns);
      const rows = await selection.read(area.offset, area.limit, columns, signal);
      return rows.map((row) => columns.map(({ type }, at) => shortCell(type, row[at] ?? null)));
    },
    detail: async ({ view, row, column: name }, signal) => {
      const selection = await this.select(view, signal);
      const column = findColumn(selection.columns, name);
      const [[value = null] = []] = await selection.read(row, 1, [column], signal);
      return { text: detailText(column.type, value, column.slots), size: sizeOf(column.type, value) };
    },
    summary: async ({ view, column }, signal) => {
      const selection = await this.select(view, signal);
      const { columns } = selection;
      return selection.summarize(findColumn(columns, column), experimentBreakdown(columns), signal);
    },
    layout: async ({ file }, signal) => {
      const found = (await this.live.table(signal)).provenance.files[file];
      if (!found) throw new Failure("no-data", "That file is no longer part of the data.");
      return readLayout(found);
    },
  };

  /** An area as text that a spreadsheet takes from the clipboard. */
  async copy(area: Area, withHeader: boolean, signal: AbortSignal): Promise<string> {
    if (area.limit * area.columns.length > MOST_COPIED_CELLS) {
      const most = count(MOST_COPIED_CELLS);
      throw new UsageError("too-much", `At most ${most} cells can be copied. Select fewer, or use Export.`);
    }
    const selection = await this.select(area.view, signal);
    const columns = findColumns(selection.columns, area.columns);
    return clipboardText(columns, await selection.read(area.offset, area.limit, columns, signal), withHeader);
  }

  async export(
    { view, columns }: Pick<Area, "view" | "columns">,
    { file, format }: { file: string; format: ExportFormat },
    signal: AbortSignal,
  ): Promise<number> {
    const table = await this.live.table(signal);
    if (table.provenance.files.some(({ path }) => path === file) || file.startsWith(this.spec.path + sep)) {
      throw new UsageError(
        "bad-export",
        `Exporting to ${file} would change the data on show. Choose another place.`,
      );
    }
    const selection = await table.select(view, signal);
    return selection.export(file, format, findColumns(selection.columns, columns), signal);
  }

  /** Whether another separator, header or encoding could make any difference. */
  async mayBeText(): Promise<boolean> {
    const { path, options } = this.spec;
    const detected = listDataFiles(path).then((files) => detectFormat(files, options?.format));
    return detected.then(
      (format) => !isTyped(format),
      () => true,
    );
  }

  close(): Promise<void> {
    return this.live.close();
  }

  private async select(view: View, signal: AbortSignal): Promise<Selection> {
    return (await this.live.table(signal)).select(view, signal);
  }
}

function outputFolderOf(path: string): string | undefined {
  let folder = dirname(path);
  while (basename(folder).includes("=")) folder = dirname(folder);
  return basename(path).startsWith("part-") && existsSync(join(folder, "_SUCCESS")) ? folder : undefined;
}
