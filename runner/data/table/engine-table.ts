import { UsageError } from "../../base/errors.ts";
import type { Database } from "../database.ts";
import { literal } from "../sql.ts";
import { typeName } from "../values/types.ts";
import { EngineSelection } from "./engine-selection.ts";
import { checkCondition, checkQuery, explain } from "./sandbox.ts";
import type { View } from "./shapes.ts";
import { selectList, storedSource, type Source } from "./source.ts";
import { findColumn, type Provenance, type Selection, type Table } from "./table.ts";
import { expandVectors } from "./vectors.ts";
import { SettledConditions } from "./volatile.ts";

const REMEMBERED_VIEWS = 4;
/** The one on show, and the one being made to replace it. */
const REMEMBERED_RESULTS = 2;

/** A table that DuckDB reads. */
export class EngineTable implements Table {
  readonly queryable = true;
  private readonly selections = new Map<string, Selection>();
  private readonly results = new Map<string, Source & { drop: () => Promise<void> }>();
  private readonly conditions: SettledConditions;

  constructor(
    private readonly database: Database,
    private readonly source: Source,
    readonly provenance: Provenance,
  ) {
    this.conditions = new SettledConditions(database);
  }

  async select(view: View, signal?: AbortSignal): Promise<Selection> {
    const key = JSON.stringify(view);
    try {
      const selection = this.selections.get(key) ?? (await this.make(view, signal));
      remember(this.selections, key, selection, REMEMBERED_VIEWS);
      return selection;
    } catch (error) {
      throw explain(error, [view.sql, ...(view.where ?? [])].join(" "));
    }
  }

  close(): Promise<void> {
    return this.database.close();
  }

  private async make(view: View, signal: AbortSignal | undefined): Promise<Selection> {
    const expand = (view.expand ?? []).map((name) => this.vectorName(name, view));
    const source = view.sql ? await this.resultOf(view.sql, expand, signal) : this.source;
    const columns = await expandVectors(this.database, source, expand, signal);
    const where: string[] = [];
    for (const condition of view.where ?? []) {
      await checkCondition(this.database, condition);
      where.push(await this.conditions.of(source, columns, condition, signal));
    }
    return EngineSelection.of(this.database, source, columns, { ...view, where }, signal);
  }

  private vectorName(name: string, view: View): string {
    // A query may give a vector a new name.
    if (view.sql) return name;
    const column = findColumn(this.source.columns, name);
    if (column.type.kind === "vector") return column.name;
    throw new UsageError(
      "not-a-vector",
      `"${name}" is ${typeName(column.type)}. Only a Spark ML vector can be expanded.`,
    );
  }

  private async resultOf(sql: string, expand: string[], signal: AbortSignal | undefined): Promise<Source> {
    const key = JSON.stringify([sql, expand]);
    let result = this.results.get(key);
    if (!result) {
      await checkQuery(this.database, sql);
      const data = await expandVectors(this.database, this.source, expand, signal);
      const query = `WITH data AS NOT MATERIALIZED (SELECT ${selectList(data)} FROM (${this.source.all}))
        SELECT * FROM query(${literal(sql)})`;
      const stored = await storedSource(this.database, query, signal);
      // A column that passes through a query keeps its marks and slot names.
      stored.columns = stored.columns.map((column) => {
        const same = data.find(({ name, type }) => name === column.name && type.kind === column.type.kind);
        return { ...column, slots: same?.slots, slotOf: same?.slotOf, origin: same?.origin };
      });
      // A query may give other rows each time, so of two that ran together the first to finish stands.
      result = this.results.get(key) ?? stored;
      if (result !== stored) await stored.drop();
    }
    const forgotten = remember(this.results, key, result, REMEMBERED_RESULTS);
    if (forgotten) {
      this.selections.clear();
      await forgotten.drop();
    }
    return result;
  }
}

/** Keeps the `most` latest entries, and returns the one that had to go. */
function remember<T>(entries: Map<string, T>, key: string, value: T, most: number): T | undefined {
  entries.delete(key);
  entries.set(key, value);
  const [oldest] = entries;
  if (!oldest || entries.size <= most) return undefined;
  entries.delete(oldest[0]);
  return oldest[1];
}
