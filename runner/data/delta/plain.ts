// A Delta table as plain Parquet files, wherever that gives exactly the rows that Spark would.
import { join } from "node:path";
import * as z from "zod";
import { Failure, systemCode } from "../../base/errors.ts";
import { describeFile, type DataFile } from "../files.ts";
import { NeedsSpark } from "../formats/formats.ts";
import type { DeltaVersion } from "./log.ts";

/** These change nothing in a table that does not use them, and each use is looked for. */
const UNDERSTOOD = ["columnMapping", "deletionVectors", "timestampNtz", "vacuumProtocolCheck"];

const PARTITION_TYPES: Partial<Record<string, string>> = {
  string: "VARCHAR",
  boolean: "BOOLEAN",
  tinyint: "TINYINT",
  smallint: "SMALLINT",
  int: "INTEGER",
  bigint: "BIGINT",
  date: "DATE",
};
const IN_SQL: Partial<Record<string, string>> = {
  byte: "tinyint",
  short: "smallint",
  integer: "int",
  long: "bigint",
};

const fieldsSchema = z.array(z.object({ name: z.string(), type: z.unknown() }));
const nestedSchema = z.discriminatedUnion("type", [
  z.object({ type: z.literal("struct"), fields: fieldsSchema }),
  z.object({ type: z.literal("array"), elementType: z.unknown() }),
  z.object({ type: z.literal("map"), keyType: z.unknown(), valueType: z.unknown() }),
]);

/** With types as Spark's SQL spells them. */
export function deltaColumns({ metadata }: DeltaVersion): { name: string; type: string }[] {
  const { fields } = z.object({ fields: fieldsSchema }).parse(JSON.parse(metadata.schemaString));
  return fields.map(({ name, type }) => ({ name, type: spelled(type) }));
}

export async function plainFiles(table: string, delta: DeltaVersion): Promise<DataFile[]> {
  const types = new Map(deltaColumns(delta).map(({ name, type }) => [name, PARTITION_TYPES[type]]));
  const names = delta.metadata.partitionColumns;
  const obstacle =
    obstacleIn(delta) ?? (names.every((it) => types.get(it)) ? undefined : "of its partitions' types");
  if (obstacle) throw new NeedsSpark(table, obstacle);
  const partitionTypes = Object.fromEntries(names.map((name) => [name, types.get(name) ?? ""]));
  const files = delta.files.map(async ({ path, partitionValues }): Promise<DataFile> => {
    const file = await describeFile(join(table, decodeURIComponent(path))).catch((error: unknown) => {
      if (systemCode(error) !== "ENOENT") throw error;
      const message = `Files of version ${delta.version} of ${table} are gone, as after a VACUUM. Name a later version.`;
      throw new Failure("no-version", message);
    });
    // The format takes an empty value for null.
    const values = names.map((name) => [name, partitionValues?.[name] || null] as const);
    return { ...file, partition: Object.fromEntries(values), partitionTypes };
  });
  return (await Promise.all(files)).sort((a, b) => (a.path < b.path ? -1 : 1));
}

/** The files' columns in the table's order. A column or a field that no file has yet is left to Spark. */
export function inOrderOf<C>(
  table: string,
  delta: DeltaVersion,
  columns: C[],
  spell: (column: C) => { name: string; type: string },
): C[] {
  return deltaColumns(delta).map(({ name, type }) => {
    const found = columns.find((it) => spell(it).name === name && spell(it).type === type);
    if (found) return found;
    throw new NeedsSpark(table, `its files do not hold "${name}" as its schema has it`);
  });
}

function obstacleIn({ features, metadata, files }: DeltaVersion): string | undefined {
  const unknown = features.find((feature) => !UNDERSTOOD.includes(feature));
  if (unknown) return `it uses ${unknown}`;
  if ((metadata.configuration?.["delta.columnMapping.mode"] ?? "none") !== "none")
    return "it maps its columns";
  if (files.some((file) => file.deletionVector)) return "it has deletion vectors";
  if (files.some((file) => /^(\w+:)?\//.test(file.path))) return "its files lie elsewhere";
  return files.length === 0 ? "it has no files" : undefined;
}

function spelled(type: unknown): string {
  if (typeof type === "string") return IN_SQL[type] ?? type;
  const nested = nestedSchema.safeParse(type).data;
  if (nested?.type === "array") return `array<${spelled(nested.elementType)}>`;
  if (nested?.type === "map") return `map<${spelled(nested.keyType)},${spelled(nested.valueType)}>`;
  return nested
    ? `struct<${nested.fields.map((it) => `${it.name}:${spelled(it.type)}`).join(",")}>`
    : "vector";
}
