import type { Database } from "../database.ts";
import { identifier, literal } from "../sql.ts";
import type { Value } from "../values/types.ts";
import { exportRows } from "./export.ts";
import { explain } from "./sandbox.ts";
import type { Breakdown, ExportFormat, SortKey, Summary, View } from "./shapes.ts";
import { shownText } from "./shown-text.ts";
import { POSITION, selectList, type Source } from "./source.ts";
import { summarize } from "./summary.ts";
import { findColumn, type Column, type Selection } from "./table.ts";

/** The order is worked out for this many rows at a time, so that scrolling rarely sorts again. */
const WINDOW_ROWS = 20_000;
const MOST_PICKED_ROWS = 2000;
const MOST_EXACT_ROWS = 5_000_000;
const SAMPLE_ROWS = 1_000_000;
const SAMPLE_STRETCHES = 40;

/** A filtered and sorted source. Only row positions are sorted; the rows on show are then fetched by position. */
export class EngineSelection implements Selection {
  private window = { start: 0, positions: [] as number[] };

  private constructor(
    private readonly database: Database,
    private readonly source: Source,
    readonly columns: Column[],
    readonly rowCount: number,
    private readonly plan: { condition: string | undefined; sort: SortKey[] },
  ) {}

  static async of(
    database: Database,
    source: Source,
    columns: Column[],
    view: View,
    signal?: AbortSignal,
  ): Promise<EngineSelection> {
    const conditions = [
      ...(view.where ?? []),
      ...(view.search ? [searchCondition(columns, view.search)] : []),
    ];
    // The line break ends any comment in a condition.
    const condition = conditions.map((text) => `(${text}\n)`).join(" AND ") || undefined;
    const sort = [
      ...(view.sort ?? []).map((key) => ({ ...key, column: findColumn(columns, key.column).name })),
      ...source.order.map((column) => ({ column, descending: false })),
    ];
    const rowCount = condition
      ? await database.count(filtered(source.all, columns, condition), signal)
      : source.rowCount;
    return new EngineSelection(database, source, columns, rowCount, { condition, sort });
  }

  async read(offset: number, limit: number, columns: Column[], signal?: AbortSignal): Promise<Value[][]> {
    const end = Math.min(offset + limit, this.rowCount);
    if (end <= offset) return [];
    const fetch = async (rows: string): Promise<Map<number, Value[]>> => {
      const found = await this.database.values(
        `SELECT ${POSITION}, ${selectList(columns)} FROM (${rows})`,
        signal,
      );
      return new Map(found.map(([position, ...values]) => [Number(position), values]));
    };
    try {
      if (!this.plan.condition && this.plan.sort.length === 0) {
        const rows = await fetch(this.source.between(offset, end));
        return Array.from({ length: end - offset }, (_, at) => rowAt(rows, offset + at));
      }
      if (end - offset > MOST_PICKED_ROWS) {
        const list = columns.map(({ name }) => identifier(name)).join(", ");
        return await this.database.values(
          `${this.ordered(list)} LIMIT ${end - offset} OFFSET ${offset}`,
          signal,
        );
      }
      const positions = await this.positions(offset, end, signal);
      const rows = await fetch(this.source.at(positions));
      return positions.map((position) => rowAt(rows, position));
    } catch (error) {
      throw explain(error);
    }
  }

  async summarize(column: Column, breakdown?: Breakdown, signal?: AbortSignal): Promise<Summary> {
    const { condition } = this.plan;
    const approximate = this.rowCount > MOST_EXACT_ROWS;
    const needed = condition
      ? this.columns
      : this.columns.filter((other) => other === column || !other.expression);
    const rows = filtered(approximate ? this.sample() : this.source.all, needed, condition);
    // A query may have left out the columns that the breakdown reads.
    const has = (name: string): boolean => this.columns.some((other) => other.name === name);
    const possible = breakdown && [breakdown.groupBy, ...breakdown.means].every(has) ? breakdown : undefined;
    try {
      return await summarize(
        { database: this.database, rows, approximate, breakdown: possible, signal },
        column,
      );
    } catch (error) {
      throw explain(error);
    }
  }

  export(file: string, format: ExportFormat, columns: Column[], signal?: AbortSignal): Promise<number> {
    const { condition, sort } = this.plan;
    // A condition may be a join, which does not keep the order of the files.
    const query = (list: string): string =>
      sort.length > 0 || condition
        ? this.ordered(list)
        : `SELECT ${list} FROM (${filtered(this.source.all, this.columns)})`;
    return exportRows(this.database, { query, columns, file, format }, signal);
  }

  private async positions(offset: number, end: number, signal: AbortSignal | undefined): Promise<number[]> {
    let { start, positions } = this.window;
    if (offset < start || end > start + positions.length) {
      start = Math.max(0, offset - WINDOW_ROWS / 2);
      const length = Math.min(WINDOW_ROWS, this.rowCount - start);
      // Counting from the nearer end makes the last rows as quick as the first.
      const after = this.rowCount - start - length;
      const backwards = after < start;
      const isOwnOrder = !this.plan.condition && this.plan.sort.length === this.source.order.length;
      const sorted = this.ordered(POSITION, backwards, isOwnOrder ? this.source.orderKeys : undefined);
      const query = `${sorted} LIMIT ${length} OFFSET ${backwards ? after : start}`;
      positions = (await this.database.rows(query, signal)).map(([position]) => Number(position));
      if (backwards) positions.reverse();
      this.window = { start, positions };
    }
    return positions.slice(offset - start, end - start);
  }

  /** Nulls come last, and ties keep the order of the files. */
  private ordered(
    list: string,
    backwards = false,
    rows = filtered(this.source.all, this.columns, this.plan.condition),
  ): string {
    const direction = (descending: boolean): string =>
      `${descending === backwards ? "ASC" : "DESC"} NULLS ${backwards ? "FIRST" : "LAST"}`;
    const keys = this.plan.sort.map(
      ({ column, descending }) => `shown.${identifier(column)} ${direction(descending)}`,
    );
    return `SELECT ${list} FROM (${rows}) AS shown
      ORDER BY ${[...keys, `shown.${POSITION} ${direction(false)}`].join(", ")}`;
  }

  /** Evenly spread stretches of rows, since Parquet is read cheaply only in stretches. */
  private sample(): string {
    const stride = Math.floor(this.source.rowCount / SAMPLE_STRETCHES);
    const length = Math.ceil((stride * SAMPLE_ROWS) / this.rowCount);
    return Array.from({ length: SAMPLE_STRETCHES }, (_, at) => {
      const start = at * stride + Math.floor(((stride - length) * at) / (SAMPLE_STRETCHES - 1));
      return `(${this.source.between(start, start + length)})`;
    }).join(" UNION ALL ");
  }
}

function filtered(rows: string, columns: Column[], condition = "true"): string {
  return `SELECT * FROM (SELECT ${selectList(columns)}, ${POSITION} FROM (${rows})) AS data WHERE ${condition}`;
}

function searchCondition(columns: Column[], text: string): string {
  const texts = columns.map(({ name, type }) => shownText(identifier(name), type));
  return `contains(lower(concat_ws(chr(31), ${texts.join(", ")})), lower(${literal(text)}))`;
}

function rowAt(rows: Map<number, Value[]>, position: number): Value[] {
  const row = rows.get(position);
  if (!row) throw new Error("the files changed while they were open. Open them again.");
  return row;
}
