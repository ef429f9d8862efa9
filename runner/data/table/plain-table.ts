import type { Failure } from "../../base/errors.ts";
import { partitionColumns } from "../parquet/partitions.ts";
import type { Part } from "../parquet/parts.ts";
import { PlainReader } from "../parquet/plain-reader.ts";
import type { DataType, Value } from "../values/types.ts";
import { withSlots } from "./parquet-source.ts";
import type { Column, Provenance, Selection, Table } from "./table.ts";

const MS_PER_DAY = 86_400_000;
const PARTITION_TYPES: Partial<Record<string, DataType>> = {
  INTEGER: { kind: "integer", bits: 32, signed: true },
  BIGINT: { kind: "integer", bits: 64, signed: true },
  DOUBLE: { kind: "double" },
  DATE: { kind: "date" },
  VARCHAR: { kind: "string" },
};

/** Parquet where DuckDB cannot load: every row can be read, and anything more fails with `reason`. */
export async function plainTable(parts: Part[], provenance: Provenance, reason: Failure): Promise<Table> {
  const stored = new Map<string, Column>();
  for (const part of new Map(parts.map((each) => [each.signature, each])).values()) {
    for (const { name, type } of (await PlainReader.open(part)).fields) {
      const earlier = stored.get(name);
      // Uniting two types takes a cast.
      if (earlier && JSON.stringify(earlier.type) !== JSON.stringify(type)) throw reason;
      stored.set(name, { name, type });
    }
  }
  const partitions = partitionColumns(parts, [...stored.keys()]);

  const selection: Selection = {
    columns: [
      ...withSlots([...stored.values()], parts),
      ...partitions.map(({ name, type }): Column => ({
        name,
        type: PARTITION_TYPES[type] ?? { kind: "string" },
        origin: "partition",
      })),
    ],
    rowCount: parts.reduce((sum, { rows }) => sum + rows, 0),
    async read(offset, limit, columns) {
      const pages: Value[][][] = [];
      let start = 0;
      for (const part of parts) {
        const [from, to] = [Math.max(0, offset - start), Math.min(part.rows, offset + limit - start)];
        if (from < to) pages.push(await readPartRows(part, from, to, columns));
        start += part.rows;
      }
      return pages.flat();
    },
    summarize: () => Promise.reject(reason),
    export: () => Promise.reject(reason),
  };
  return {
    provenance,
    queryable: false,
    select({ expand, sql, where, search, sort }) {
      const isPlain = [expand, sql, where, search, sort].every((step) => !step?.length);
      return isPlain ? Promise.resolve(selection) : Promise.reject(reason);
    },
    close: () => Promise.resolve(),
  };
}

async function readPartRows(part: Part, from: number, to: number, columns: Column[]): Promise<Value[][]> {
  const reader = await PlainReader.open(part);
  const rows = await reader.read(
    from,
    to,
    columns.map(({ name }) => name),
  );
  return rows.map((row) =>
    columns.map((column, at) =>
      column.origin === "partition" ? partitionValue(part, column) : (row[at] ?? null),
    ),
  );
}

function partitionValue({ partition }: Part, { name, type }: Column): Value {
  const text = partition?.[name] ?? null;
  if (text === null || type.kind === "string") return text;
  if (type.kind === "date") return Date.parse(text) / MS_PER_DAY;
  return type.kind === "integer" ? BigInt(text) : Number(text);
}
