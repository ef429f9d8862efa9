import { Failure, UsageError } from "../../base/errors.ts";
import { suggest } from "../../base/names.ts";
import { layoutOf, type DatasetOptions } from "../formats/formats.ts";
import type { Layout } from "../formats/spec.ts";
import { distinctNames, identifier, literal, pathLiteral } from "../sql.ts";
import { decimalMarkOf } from "./choice.ts";
import { detectDialect, namesTypedColumn, type Dialect } from "./dialect.ts";
import { checkWidth, MOST_LINE_BYTES } from "./limits.ts";
import { looksTyped } from "./readings.ts";
import { splitRecords, type Quoting } from "./records.ts";
import type { TextSource } from "./source.ts";
import { asTrained, quotedNullsOf } from "./trained-readings.ts";
import type { TextTable } from "./columns.ts";

/** One file of a delimited table. */
export interface Part extends TextSource {
  dialect: Dialect;
  names: string[];
  /** Whether `""` is a missing value, and not empty text. */
  quotesNulls: boolean;
}

const QUOTING_SQL: Record<Quoting, string> = {
  doubled: `quote = '"', escape = '"'`,
  backslash: `quote = '"', escape = '\\'`,
  none: "quote = '', escape = ''",
};

/** Each file's dialect and column names. Empty files, which Spark writes too, are left out. */
export function layOutParts(sources: TextSource[], options: DatasetOptions): [Part, ...Part[]] {
  const parts: Part[] = [];
  const layout = layoutOf(options);
  for (const source of sources) {
    const { text } = source.sample;
    if (text.trim() === "") continue;
    const dialect = layout ? prescribedDialect(source, layout) : laterDialect(source, options, parts[0]);
    checkWidth(source, dialect.width);
    if (dialect.width === 0) continue;
    const quotesNulls =
      parts[0]?.quotesNulls ?? quotedNullsOf(options.like) ?? quotesEverything(source, dialect);
    parts.push({ ...source, dialect, names: nameColumns(source, dialect, options), quotesNulls });
  }
  const [first, ...rest] = parts;
  if (!first) throw new Failure("no-data", `${sources[0]?.file.path ?? "The file"} is empty.`);
  const odd = rest.find((part) => !part.dialect.header && part.names.length !== first.names.length);
  if (odd && !layout) {
    throw new Failure(
      "unreadable-data",
      `${odd.file.path} has ${odd.names.length} columns, but ${first.file.path} has ${first.names.length}. ` +
        "Narrow the path to the files of one table.",
    );
  }
  return [first, ...rest];
}

function prescribedDialect({ sample, file }: TextSource, { separator, widths, rule }: Layout): Dialect {
  const rows = splitRecords(sample.text, separator, "none", 100).records.map(({ fields }) => fields);
  const width = rows[0]?.length ?? 0;
  if (width > 0 && !widths.includes(width)) {
    throw new Failure(
      "unreadable-data",
      `${file.path} has ${width} columns, but ${rule}. Check the path and \`format\`.`,
    );
  }
  return { separator, quotings: ["none"], width, titleLines: 0, header: undefined, skip: 0, rows };
}

/** Later files may be too short to judge, so they follow the first. */
function laterDialect(source: TextSource, options: DatasetOptions, first: Part | undefined): Dialect {
  const { text } = source.sample;
  if (!first) return detectDialect(text, options);
  const { header, separator, width } = first.dialect;
  const own = detectDialect(text, { ...options, header: header !== undefined });
  const dialect =
    own.width === width ? own : detectDialect(text, { ...options, separator, header: header !== undefined });
  if (!header || options.header || repeatsHeader(source, dialect, header)) return dialect;
  // `split` leaves the header in the first piece only.
  return { ...detectDialect(text, { separator, header: false }), header };
}

/** A row of data may hold a column's name by chance, and a header may name other columns too. */
function repeatsHeader({ file }: TextSource, dialect: Dialect, header: string[]): boolean {
  const known = header.map((name) => name.toLowerCase());
  const fields = (dialect.header ?? []).filter((field) => field !== "");
  const others = fields.filter((field) => !known.includes(field.toLowerCase()));
  if (others.length === fields.length || others.some(looksTyped)) return false;
  if (fields.length - others.length > header.length / 2 || dialect.width !== header.length) return true;
  if (namesTypedColumn(dialect.header ?? [], dialect.rows)) return true;
  throw new Failure(
    "unreadable-data",
    `The first row of ${file.path} could be its header or a row of data. ` +
      "Give every file a header, and set `header: true`.",
  );
}

function nameColumns({ file }: TextSource, { header, width }: Dialect, options: DatasetOptions): string[] {
  const layout = layoutOf(options);
  if (layout) return Object.keys(layout.columns).slice(0, width);
  const own = distinctNames(header ?? Array.from({ length: width }, () => ""));
  const declared = Object.keys(options.columns ?? {}).filter((name) => !(name in (file.partition ?? {})));
  const unknown = declared.find((name) => !own.includes(name));
  if (unknown === undefined) return own;
  // Renaming goes by position, so a known name in another place means that the unknown one is a typo.
  const lowered = own.map((name) => name.toLowerCase());
  const moves = declared.some((name, at) => ![-1, at].includes(lowered.indexOf(name.toLowerCase())));
  if (declared.length === width && !moves) return declared;
  throw new UsageError(
    "bad-option",
    header
      ? `\`columns\` names "${unknown}", which ${file.path} does not have. ${suggest(unknown, own)}`
      : `\`columns\` lists ${declared.length} columns, but ${file.path} has ${width}. List them all, in order.`,
  );
}

/** The parts as one table of text, united by column name. `attempt` picks among each part's quotings. */
export function uniteParts(parts: [Part, ...Part[]], options: DatasetOptions, attempt: number): TextTable {
  const layout = layoutOf(options);
  const declared = new Map(Object.entries((layout ?? options).columns ?? {}));
  const names = new Map<string, string>();
  const own = layout ? [...declared.keys()] : parts.flatMap((part) => part.names);
  for (const name of [...own, ...parts.flatMap(({ file }) => Object.keys(file.partition ?? {}))]) {
    if (!names.has(name.toLowerCase())) names.set(name.toLowerCase(), name);
  }
  const columns = [...names.values()].map((name) =>
    asTrained(
      {
        name,
        declared: declared.get(name),
        sample: parts.flatMap((part) => sampleOf(part, name)),
      },
      options.like,
    ),
  );
  return {
    query: runsOfAlike(parts, attempt)
      .map((run) => partsQuery(run, [...names.values()], attempt))
      .join(" UNION ALL "),
    columns,
    nulls: options.nulls,
    quotesNulls: parts[0].quotesNulls,
    decimalMark: decimalMarkOf({ columns, nulls: options.nulls }, parts[0].dialect.separator.trim()),
  };
}

function positionOf(part: Part, name: string): number {
  return part.names.findIndex((own) => own.toLowerCase() === name.toLowerCase());
}

function sampleOf(part: Part, name: string): string[] {
  const position = positionOf(part, name);
  return position < 0
    ? [part.file.partition?.[name] ?? ""]
    : part.dialect.rows.map((row) => row[position] ?? "");
}

/** DuckDB reads the files of one list side by side, but the sides of a union one after another. */
function runsOfAlike(parts: Part[], attempt: number): [Part, ...Part[]][] {
  const layout = (part: Part): string =>
    JSON.stringify([readerOptions(part, attempt), part.names, part.file.partition]);
  const runs: [Part, ...Part[]][] = [];
  for (const part of parts) {
    const last = runs.at(-1);
    if (last && layout(last[0]) === layout(part)) last.push(part);
    else runs.push([part]);
  }
  return runs;
}

function readerOptions(part: Part, attempt: number): string {
  const { dialect, compression } = part;
  const { separator, quotings, skip } = dialect;
  return `compression = '${compression}', delim = ${literal(separator)}, skip = ${skip},
    allow_quoted_nulls = ${part.quotesNulls},
    ${QUOTING_SQL[quotings[attempt] ?? quotings[0] ?? "doubled"]}`;
}

/** Such a file has no other way to write a missing value than `""`, which elsewhere is empty text. */
function quotesEverything({ sample }: TextSource, { separator, quotings, titleLines }: Dialect): boolean {
  const lines = sample.text.slice(0, sample.text.lastIndexOf("\n")).split("\n").slice(titleLines);
  const { records, quotedFields } = splitRecords(lines.join("\n"), separator, quotings[0] ?? "doubled", 100);
  return quotedFields >= records.reduce((sum, { fields }) => sum + fields.length, 0);
}

/** Of parts that are laid out alike. */
export function partsQuery(parts: [Part, ...Part[]], names: string[], attempt: number): string {
  const [part] = parts;
  const fields = part.names.map((_, position) => `c${position}`);
  const selected = names.map(
    (name) =>
      `${fields[positionOf(part, name)] ?? literal(part.file.partition?.[name] ?? null)} AS ${identifier(name)}`,
  );
  return `SELECT ${selected.join(", ")}
    FROM read_csv([${parts.map(({ path }) => pathLiteral(path)).join(", ")}], ${readerOptions(part, attempt)},
      auto_detect = false, header = false, hive_partitioning = false, max_line_size = ${MOST_LINE_BYTES},
      columns = {${fields.map((field) => `${field}: 'VARCHAR'`).join(", ")}})
    WHERE coalesce(${fields.map((field) => `nullif(${field}, '')`).join(", ")}) IS NOT NULL`;
}
