import { existsSync } from "node:fs";
import { InvalidArgumentError, type Command } from "commander";
import type { Format } from "../../data/formats/formats.ts";
import { needsSpark, openTable } from "../../data/table/open.ts";
import type { SortKey, Summary, View } from "../../data/table/shapes.ts";
import type { Selection, TableSpec } from "../../data/table/table.ts";
import { exactText } from "../../data/values/text.ts";
import { typeName } from "../../data/values/types.ts";
import { datasetLocation, pick, type Project } from "../../project/file/project.ts";
import { namedDataset } from "../../project/sources/places.ts";
import { dataLocation, formatOption, SOME_DATA } from "../data-options.ts";
import {
  perform,
  projectCommand,
  projectIfAny,
  repeatable,
  type ProjectOptions,
  type Terminal,
} from "../action.ts";
import { renderPreview, type ColumnSummary, type Preview } from "../preview-text.ts";
import { fetchPreview } from "../remote-preview.ts";

interface Options extends ProjectOptions {
  offset: number;
  limit: number;
  sort?: string[];
  where?: string[];
  search?: string;
  sql?: string;
  expand?: string[];
  summary?: boolean;
  format?: Format;
  asOf?: string;
  separator?: string;
  header?: boolean;
  encoding?: string;
  null?: string[];
}

export function previewCommand(): Command {
  return projectCommand(
    "preview",
    "Show some rows of any data. Local Parquet, Arrow, CSV, JSON and plain Delta need no project and no Spark.",
  )
    .argument("<path>", SOME_DATA)
    .option("--offset <n>", "rows to skip", wholeNumber, 0)
    .option("--limit <n>", "rows to show", wholeNumber, 20)
    .option("--sort <col[:desc]>", "order by a column, nulls last; repeatable", repeatable)
    .option("--where <sql>", "keep the rows that meet a condition; repeatable", repeatable)
    .option("--search <text>", "keep the rows that contain this text")
    .option("--sql <query>", "a read-only query over the table `data`, in DuckDB's SQL")
    .option("--expand <col>", "turn a Spark ML vector into columns named col.slot; repeatable", repeatable)
    .option("--summary", "describe each column: nulls, distinct values, range and distribution")
    .addOption(formatOption())
    .option("--as-of <version>", "a Delta version, or an Iceberg snapshot, tag or branch")
    .optionsGroup("Text files (each is detected when left out):")
    .option("--separator <text>", "what stands between fields; \\t is a tab")
    .option("--header", "the first row names the columns")
    .option("--no-header", "the first row is data")
    .option("--encoding <name>", "the character encoding")
    .option("--null <text>", "a spelling of a missing value; repeatable", repeatable)
    .action((path: string, options: Options) =>
      perform(options, (terminal) => preview(path, options, terminal)),
    );
}

async function preview(path: string, options: Options, terminal: Terminal): Promise<void> {
  const { output, signal } = terminal;
  const { format, header, encoding, where, search, sql, expand, offset, limit } = options;
  const separator = options.separator?.replaceAll("\\t", "\t");
  const reading = { format, separator, header, encoding, nulls: options.null, version: options.asOf };
  const view: View = { expand, sql, where, search, sort: options.sort?.map(sortKey) };
  // A file is shown even while the project around it has a mistake.
  const project = existsSync(path) || /[/*]/.test(path) ? undefined : await projectIfAny(options);
  const location = dataLocation(project, path);
  const name = namedDataset(location);
  const spec =
    project && name !== undefined
      ? datasetSpec(project, name, options.asOf)
      : { path: location, options: reading };
  const wanted = { path: location, reading, ...view, offset, limit };
  const remote = (await needsSpark(spec)) && (await fetchPreview(terminal, options, wanted));
  const table = await openTable(remote ? { path: remote.file } : spec, signal);
  try {
    const selection = await table.select(remote ? {} : view, signal);
    const { columns } = selection;
    const { rowCount } = remote || selection;
    const rows = await selection.read(remote ? 0 : offset, limit, columns, signal);
    const { notes, warnings } = table.provenance;
    const result: Preview = {
      columns: columns.map(({ name, type }) => ({ name, type: typeName(type) })),
      rowCount,
      rows: rows.map((row) => columns.map(({ type }, at) => exactText(type, row[at] ?? null))),
      summary: options.summary ? await summarize(selection, signal) : undefined,
      notes,
      warnings,
    };
    if (!output.json)
      for (const line of [...notes, ...warnings.map(({ message }) => `warning: ${message}`)])
        output.note(line);
    output.result(result, () => renderPreview(result, offset));
  } finally {
    await table.close();
  }
}

function datasetSpec(project: Project, name: string, version: string | undefined): TableSpec {
  const dataset = pick("dataset", project.datasets, name);
  return {
    path: datasetLocation(project, name),
    options: { ...dataset, version: version ?? dataset.version },
  };
}

async function summarize(selection: Selection, signal: AbortSignal): Promise<ColumnSummary[]> {
  const summaries: ColumnSummary[] = [];
  for (const column of selection.columns) {
    summaries.push(reported(column.name, await selection.summarize(column, undefined, signal)));
  }
  return summaries;
}

function reported(name: string, summary: Summary): ColumnSummary {
  const { rows, approximate, nulls, distinct, min = null, max = null, mean = null, measure = null } = summary;
  const bars = summary.bars.map(({ label, count, condition }) => ({ label, count, where: condition }));
  return { name, rows, approximate, nulls, distinct, measure, min, max, mean, bars };
}

function sortKey(text: string): SortKey {
  return { column: text.replace(/:(asc|desc)$/i, ""), descending: /:desc$/i.test(text) };
}

function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError("Write a whole number, 0 or more.");
  return Number(text);
}
