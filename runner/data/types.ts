import type { DuckDBType } from "@duckdb/node-api";
import type { DuckDB } from "./database.ts";

export type ColumnKind = "number" | "text" | "boolean" | "time" | "other";

const SPARK_NAMES: Partial<Record<string, string>> = {
  VARCHAR: "string",
  INTEGER: "int",
  BLOB: "binary",
  "TIMESTAMP WITH TIME ZONE": "timestamp",
  TIMESTAMP: "timestamp_ntz",
  '"NULL"': "void",
};

/** A type as Spark spells it, where Spark has it. */
export function typeName(api: DuckDB, type: DuckDBType): string {
  const id = api.DuckDBTypeId;
  switch (type.typeId) {
    case id.LIST:
    case id.ARRAY:
      return `array<${typeName(api, type.valueType)}>`;
    case id.MAP:
      return `map<${typeName(api, type.keyType)},${typeName(api, type.valueType)}>`;
    case id.STRUCT:
      return `struct<${type.entryTypes.map((entry, at) => `${type.entryNames[at] ?? ""}:${typeName(api, entry)}`).join(",")}>`;
    default:
      return SPARK_NAMES[type.toString()] ?? type.toString().toLowerCase();
  }
}

/** Goes by the names that `typeName` gives. */
export function kindOf(name: string): ColumnKind {
  if (/^(u?(tiny|small|big|huge)?int(eger)?|float|double|decimal\(.*)$/.test(name)) return "number";
  if (/^(date|timestamp\w*)$/.test(name)) return "time";
  if (name === "boolean") return "boolean";
  return name === "string" ? "text" : "other";
}
