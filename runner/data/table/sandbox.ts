import { Failure, messageOf, UsageError } from "../../base/errors.ts";
import type { Database } from "../database.ts";
import { escapeGlob, literal } from "../sql.ts";

/** Other table functions read files or change settings. */
const HARMLESS_TABLE_FUNCTIONS = ["range", "generate_series", "unnest", "json_each", "json_tree", "repeat"];

const READ_ONLY = "SQL here is read-only: write one SELECT over the table `data`.";

/** From here on the database reaches only these files and its scratch folder, and cannot be told otherwise. */
export async function confine(database: Database, paths: string[]): Promise<void> {
  const allowed = new Set(paths.flatMap((path) => [path, escapeGlob(path)]));
  await database.run(`
    SET allowed_paths = [${[...allowed].map(literal).join(", ")}];
    SET allowed_directories = [${literal(database.scratch)}];
    SET enable_external_access = false;
    SET lock_configuration = true`);
}

/** Refuses all but a single query that calls no table function with an effect. */
export async function checkQuery(database: Database, sql: string): Promise<void> {
  const [[tree] = []] = await database.rows(`SELECT json_serialize_sql(${literal(sql)})::VARCHAR`);
  const called: string[] = [];
  const parsed = JSON.parse(tree as string, (key, value: unknown) => {
    if (key === "function") called.push((value as { function_name?: string } | null)?.function_name ?? "");
    return value;
  }) as { error_type?: string; error_message?: string; statements?: unknown[] };

  if (parsed.error_type === "parser")
    throw new UsageError(
      "bad-query",
      `The SQL has a ${parsed.error_message ?? "mistake"}.${quotingHint(sql)}`,
    );
  if (parsed.statements?.length !== 1 && /\bpivot\b/i.test(sql) && !sql.includes(";"))
    throw new UsageError(
      "bad-query",
      "List the values of a PIVOT, as in: PIVOT data ON city IN ('Oslo', 'Rome').",
    );
  if (parsed.statements?.length !== 1) throw new UsageError("bad-query", READ_ONLY);
  const refused = called.find((name) => !HARMLESS_TABLE_FUNCTIONS.includes(name.toLowerCase()));
  if (refused !== undefined) throw new UsageError("bad-query", `${refused}() is not available. ${READ_ONLY}`);
}

/** A condition that passes this cannot close the brackets that it is put in. */
export function checkCondition(database: Database, condition: string): Promise<void> {
  return checkQuery(database, `SELECT 1 WHERE ${condition}`);
}

/** Words DuckDB's error for a user, who did not write the SQL around their own. */
export function explain(error: unknown, written = ""): Failure {
  if (error instanceof Failure) return error;
  const [, kind = "", rest = messageOf(error)] = /([A-Z][\w ]*?) Error: ([^]*)/.exec(messageOf(error)) ?? [];
  const reason = rest
    .replace(/\s*LINE \d+:[^]*/, "")
    .replace(/,? ?"featureloom position"/, "")
    .replace(/\s*\n\s*/g, " ");
  if (kind === "Permission")
    return new UsageError("bad-query", `Only the opened data can be read. ${READ_ONLY}`);
  if (kind === "Catalog" && reason.startsWith("Table with")) {
    return new UsageError("bad-query", `${reason.replace(/!.*/, ".")} The table is called \`data\`.`);
  }
  if (["Binder", "Parser", "Catalog", "Conversion", "Out of Range"].includes(kind))
    return new UsageError("bad-query", reason + quotingHint(written, reason));
  if (/TType|know what type|TProtocol|thrift|decompress/i.test(reason)) {
    const remedy = "Write the file again, or fetch another copy.";
    return new Failure("unreadable-data", `A page of the Parquet file is damaged (${reason}). ${remedy}`);
  }
  return new Failure("unreadable-data", `The data could not be read: ${reason}`);
}

/** Spark SQL quotes the other way round. */
function quotingHint(written: string, reason = ""): string {
  if (written.includes("`")) return ' Here a column is named in "double quotes", not in backticks.';
  const unknown = /Referenced column "(.+?)" not found/.exec(reason)?.[1];
  return unknown !== undefined && written.includes(`"${unknown}"`)
    ? ` Double quotes name a column. For text, write ${literal(unknown)}.`
    : "";
}
