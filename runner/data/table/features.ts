import type { Database } from "../database.ts";
import type { Part } from "../parquet/parts.ts";
import { distinctNames, identifier } from "../sql.ts";
import { parquetSource } from "./parquet-source.ts";
import type { Breakdown } from "./shapes.ts";
import { POSITION, type Source } from "./source.ts";
import type { Column } from "./table.ts";

const ROW = "_row";
const ROW_TIME = "_row_time";
const SPLIT = "_split";

const isLabel = (name: string): boolean => name === "_label" || name.startsWith("_label_");

/** An experiment's rows in the dataset's order: extractors' columns, then labels and split, then the rest. */
export async function featureSource(database: Database, rows: Part[], outputs: Part[][]): Promise<Source> {
  // Features are not computed for held-out rows, where they would look like nulls.
  const computed = rows.filter(({ partition }) => !["holdout", "gap"].includes(partition?.[SPLIT] ?? ""));
  const main = await parquetSource(database, computed);
  const extractors = await Promise.all(outputs.map((parts) => parquetSource(database, parts)));

  const features = extractors.flatMap(({ columns }, at) =>
    columns
      .filter(({ name }) => name !== ROW && name !== SPLIT)
      .map((column) => ({ ...column, origin: "feature" as const, table: `output${at}` })),
  );
  const taken = new Set(features.map(({ name }) => name.toLowerCase()));
  const rank = ({ name }: Column): number => (isLabel(name) ? 0 : name === SPLIT ? 1 : name === ROW ? 3 : 2);
  const own = main.columns
    .filter(({ name }) => name !== ROW_TIME)
    .toSorted((a, b) => rank(a) - rank(b))
    .map((column) => ({ ...column, origin: undefined, table: "main" }));
  const names = distinctNames([
    ...features.map(({ name }) => name),
    ...own.map(({ name }) => (taken.has(name.toLowerCase()) ? `${name} (source)` : name)),
  ]);
  const columns = [...features, ...own].map((column, at) => ({ ...column, shown: names[at] ?? column.name }));

  const list = columns.map(
    ({ table, name, shown }) => `${table}.${identifier(name)} AS ${identifier(shown)}`,
  );
  const joins = extractors.map(({ all }, at) => `LEFT JOIN (${all}) AS output${at} USING (${ROW})`);
  const join = (some: string): string =>
    `SELECT ${list.join(", ")}, main.${POSITION} FROM (${some}) AS main ${joins.join(" ")}`;
  return {
    columns: columns.map(({ shown, type, origin, slots }) => ({ name: shown, type, origin, slots })),
    rowCount: main.rowCount,
    order: [ROW],
    all: join(main.all),
    orderKeys: `SELECT ${ROW}, ${POSITION} FROM (${main.all})`,
    at: (positions) => join(main.at(positions)),
    between: (start, end) => join(main.between(start, end)),
  };
}

/** Train against test, with the labels' means, wherever a table has an experiment's own columns. */
export function experimentBreakdown(columns: Column[]): Breakdown | undefined {
  const names = columns.map(({ name }) => name);
  return names.includes(SPLIT) ? { groupBy: SPLIT, means: names.filter(isLabel) } : undefined;
}
