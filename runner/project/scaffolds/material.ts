import type { ColumnDescription } from "../../data/columns.ts";
import type { Dataset } from "../file/dataset-schema.ts";
import type { Experiment } from "../file/experiment-schema.ts";

/** What the project's data offers a scaffold. */
export interface Material {
  /** The name of the dataset that holds the rows. */
  dataset: string;
  /** The columns that a feature may read: neither hidden nor read by the label. */
  columns: ColumnDescription[];
  /** Those of them that rows can be grouped by, the likeliest first. */
  keys: ColumnDescription[];
  /** Those that measure something, the likeliest first. */
  measures: ColumnDescription[];
  /** The dataset's `id`, which the pandas style holds in the index. */
  id: string[];
  /** The dataset's `time`. */
  time: string | undefined;
  /** The datasets that hold other rows. */
  sideTables: SideTable[];
}

export interface SideTable extends Pick<Dataset, "time" | "known_after" | "known_ahead"> {
  name: string;
  /** None if they cannot be read from here. */
  columns: ColumnDescription[];
}

const IDENTIFIER = /(^|_)(id|key|code|uuid)$|[a-z]Id$/;
const PERSON = /user|customer|author|member|account|visitor|client|reader/i;
const LONG_TEXT = /text|token|title|descri|body|comment|url|link/i;
const CALENDAR = /year|month|day|hour|minute|time|date|creation|^_c\d/i;

export function materialOf(
  all: readonly ColumnDescription[],
  dataset: Pick<Dataset, "id" | "time"> & { name?: string },
  experiment: Pick<Experiment, "label" | "hide" | "features"> | undefined,
  sideTables: SideTable[] = [],
): Material {
  const { label = "", hide = [], features = [] } = experiment ?? {};
  const { id = [], time } = dataset;
  const sql = typeof label === "string" ? [label] : Object.values(label);
  const outcomes = new Set([...hide, ...sql.flatMap(namesIn)].map((name) => name.toLowerCase()));
  const columns = all.filter(({ name }) => !outcomes.has(name.toLowerCase()) && name !== "_row");
  const plain = columns.filter(({ name }) => name !== time && !(id.length === 1 && id[0] === name));
  const isListed = ({ name }: ColumnDescription): number => Number(features.includes(name));
  return {
    dataset: dataset.name ?? "",
    columns,
    keys: plain.filter(canGroup).toSorted((a, b) => keyScore(b) - keyScore(a)),
    measures: measuresAmong(plain.toSorted((a, b) => isListed(b) - isListed(a))),
    id,
    time,
    sideTables,
  };
}

export function measuresAmong(columns: readonly ColumnDescription[]): ColumnDescription[] {
  const isCalendar = ({ name }: ColumnDescription): number => Number(CALENDAR.test(name));
  return columns
    .filter(({ name, kind }) => kind === "number" && !IDENTIFIER.test(name))
    .toSorted((a, b) => isCalendar(a) - isCalendar(b));
}

export function isIdentifying({ name, kind }: ColumnDescription): boolean {
  return kind === "text" || kind === "time" || IDENTIFIER.test(name);
}

/** How likely events are to belong to a row by this column. 0 for a measure, or a part of a date. */
export function linkScore({ name, kind }: ColumnDescription): number {
  const namesSomething = IDENTIFIER.test(name) || kind === "text";
  if (PERSON.test(name) && (namesSomething || /^[a-z]+$/i.test(name))) return 3;
  if (IDENTIFIER.test(name)) return 2;
  return Number(kind === "text" && !LONG_TEXT.test(name) && !CALENDAR.test(name));
}

function canGroup({ kind, type }: ColumnDescription): boolean {
  return kind === "text" || kind === "boolean" || /(int|integer|long)$/.test(type);
}

function keyScore({ name, kind }: ColumnDescription): number {
  const isId = IDENTIFIER.test(name) && name !== "id";
  if (isId) return PERSON.test(name) ? 4 : 3;
  return kind === "text" && !LONG_TEXT.test(name) && name !== "id" ? 2 : Number(kind === "boolean");
}

/** Every word of some SQL that could name a column. */
function namesIn(sql: string): string[] {
  const words = sql.matchAll(/'(?:[^'\\]|\\.)*'|`((?:[^`]|``)+)`|([\p{L}\p{N}_]+)/gu);
  return [...words].flatMap(([, quoted, bare]) => quoted?.replaceAll("``", "`") ?? bare ?? []);
}
