import type { DuckDBType } from "@duckdb/node-api";
import { Failure } from "../../errors.ts";
import { messageOf, type Database, type Field } from "../database.ts";
import { identifier, literal, pathLiteral } from "../sql.ts";
import { engineType } from "./declared-types.ts";
import type { TextImport } from "./import-delimited.ts";
import type { TextSource } from "./source.ts";

/** Writes JSON Lines, or JSON arrays of objects, as Parquet. */
export async function importJson(job: TextImport): Promise<string[]> {
  const { database, options, signal } = job;
  const sources = job.sources.filter(({ sample }) => sample.text.trim() !== "");
  if (sources.length === 0)
    throw new Failure("no-data", `${job.sources[0]?.file.path ?? "The file"} is empty.`);
  try {
    const types = new Map<string, string>();
    for (const { name, type } of await detectFields(database, sources, signal))
      types.set(name, sparkReadable(database, type));
    for (const name of await timestampFields(job, sources, types)) types.set(name, "TIMESTAMPTZ");
    for (const [name, type] of Object.entries(options.columns ?? {})) types.set(name, engineType(type));
    const columns = [...types].map(([name, type]) => `${literal(name)}: ${literal(type)}`).join(", ");
    const parts = sources.map((source) => {
      const partition = Object.entries(source.file.partition ?? {})
        .filter(([name]) => !types.has(name))
        .map(([name, value]) => `, ${literal(value)} AS ${identifier(name)}`);
      return `SELECT *${partition.join("")} FROM ${readJson([source], `columns = {${columns}}`)}`;
    });
    await database.writeParquet(parts.join(" UNION ALL BY NAME "), job.outFile, signal);
    return ["Read as JSON; `columns` overrides the types."];
  } catch (error) {
    if (error instanceof Failure || !/JSON|json/.test(messageOf(error))) throw error;
    const reason = sources.reduce(
      (text, { path, file }) => text.replaceAll(path, file.path),
      messageOf(error)
        .split("\n")[0]
        ?.replace(/^[\w ]+ Error: /, "") ?? "",
    );
    throw new Failure(
      "unreadable-data",
      `${reason.trim()} Each line, or each item of one array, must be a JSON object.`,
    );
  }
}

function readJson(sources: TextSource[], settings: string): string {
  const compression = sources.every((source) => source.compression === "gzip") ? "gzip" : "auto_detect";
  return `read_json([${sources.map(({ path }) => pathLiteral(path)).join(", ")}], format = 'auto', records = true,
    compression = '${compression}', hive_partitioning = false, ${settings})`;
}

/** Every record is looked at, so a field that first appears late is kept. Only ISO dates are unambiguous. */
function detectFields(
  database: Database,
  sources: TextSource[],
  signal: AbortSignal | undefined,
): Promise<Field[]> {
  const settings = `sample_size = -1, maximum_sample_files = -1, field_appearance_threshold = 0,
    map_inference_threshold = -1, dateformat = 'iso', timestampformat = 'iso'`;
  return database.fields(`SELECT * FROM ${readJson(sources, settings)}`, signal);
}

/** DuckDB leaves ISO timestamps with a zone as text. */
async function timestampFields(
  { database, signal }: TextImport,
  sources: TextSource[],
  types: Map<string, string>,
): Promise<string[]> {
  const names = [...types.keys()].filter((name) => types.get(name) === "VARCHAR");
  if (names.length === 0) return [];
  const columns = names.map((name) => `${literal(name)}: 'VARCHAR'`).join(", ");
  const checks = names.map(identifier).map(
    (text) => `bool_and(CASE WHEN ${text} SIMILAR TO '\\d{4}-\\d\\d-\\d\\d[T ].*'
    THEN TRY_CAST(${text} AS TIMESTAMPTZ) IS NOT NULL WHEN ${text} IS NOT NULL THEN false END)`,
  );
  const [fits] = await database.rows(
    `SELECT ${checks.join(", ")} FROM ${readJson(sources, `columns = {${columns}}`)}`,
    signal,
  );
  return names.filter((_, index) => fits?.[index] === true);
}

function sparkReadable(database: Database, type: DuckDBType): string {
  const { DuckDBTypeId: id } = database.api;
  switch (type.typeId) {
    case id.LIST:
      return `${sparkReadable(database, type.valueType)}[]`;
    case id.STRUCT: {
      const fields = type.entryTypes.map(
        (entry, index) => `${identifier(type.entryNames[index] ?? "")} ${sparkReadable(database, entry)}`,
      );
      return `STRUCT(${fields.join(", ")})`;
    }
    case id.UBIGINT:
    case id.HUGEINT:
      return "DECIMAL(38,0)";
    case id.TIMESTAMP:
    case id.TIMESTAMP_TZ:
      return "TIMESTAMPTZ";
    case id.BOOLEAN:
    case id.BIGINT:
    case id.DOUBLE:
    case id.DATE:
      return type.toString();
    default:
      return "VARCHAR";
  }
}
