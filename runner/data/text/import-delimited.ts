import { Failure } from "../../errors.ts";
import { messageOf, type Database } from "../database.ts";
import type { DatasetOptions } from "../format.ts";
import { identifier } from "../sql.ts";
import { layOutParts, partQuery, uniteParts, type Part } from "./delimited.ts";
import { ambiguity, dialectNotes, spellingNotes } from "./notes.ts";
import type { Reading } from "./readings.ts";
import { findLine, type TextSource } from "./source.ts";
import { fitsSql, guessTypes, isMisfit, measureTypes, typedQuery } from "./typing.ts";
import type { TextTable, TypedColumn } from "./typing.ts";

export interface TextImport {
  database: Database;
  sources: TextSource[];
  options: DatasetOptions;
  outFile: string;
  signal: AbortSignal | undefined;
}

/** Writes delimited files as Parquet, and says what was detected. */
export async function importDelimited(job: TextImport): Promise<string[]> {
  const parts = layOutParts(job.sources, job.options);
  const attempts = Math.max(...parts.map(({ dialect }) => dialect.quotings.length));
  let firstError: unknown;
  // The first quote that shows how a file quotes may lie beyond the sample.
  for (let attempt = 0; attempt < attempts; attempt++) {
    try {
      return [...dialectNotes(parts[0], job.options), ...(await writeTyped(job, parts, attempt))];
    } catch (error) {
      if (error instanceof Failure || !messageOf(error).includes("CSV")) throw error;
      firstError ??= error;
    }
  }
  throw await malformed(messageOf(firstError), parts);
}

async function writeTyped(job: TextImport, parts: [Part, ...Part[]], attempt: number): Promise<string[]> {
  const { database, outFile, signal } = job;
  const table = uniteParts(parts, job.options, attempt);

  // The sample is nearly always right, which saves a pass over the file.
  const guessed = guessTypes(table);
  if (guessed) {
    try {
      await database.writeParquet(typedQuery(table, guessed), outFile, signal);
      return spellingNotes(guessed);
    } catch (error) {
      if (!isMisfit(error)) throw error;
    }
  }

  const columns = await measureTypes(database, table, signal);
  const notes = spellingNotes(columns);
  for (const column of columns) {
    const reason = column.abandoned
      ? await describeMisfit({ job, parts, attempt, table }, column, column.abandoned)
      : column.rivals && ambiguity(column);
    if (reason === undefined) continue;
    if (column.declared !== undefined) throw new Failure("unreadable-data", reason);
    notes.push(`Kept "${column.name}" as text. ${reason}`);
  }
  await database.writeParquet(typedQuery(table, columns), outFile, signal);
  return notes;
}

async function describeMisfit(
  { job, parts, attempt, table }: { job: TextImport; parts: Part[]; attempt: number; table: TextTable },
  { name }: TypedColumn,
  reading: Reading,
): Promise<string> {
  for (const part of parts) {
    const [misfit] = await job.database.rows(
      `SELECT * FROM (SELECT row_number() OVER (), * FROM (${partQuery(part, [name], attempt)}))
       WHERE NOT ${fitsSql(table, name, reading)} AND ${identifier(name)} IS NOT NULL LIMIT 1`,
      job.signal,
    );
    if (!misfit) continue;
    const [row, value] = misfit as [bigint, string];
    // Empty lines and quoted line breaks put a row below the line that its number suggests.
    const earliest = Number(row) + part.dialect.skip;
    const line = (await findLine(part.path, value.split(/["\n]/)[0] ?? "", earliest)) ?? earliest;
    return (
      `${part.file.path}, line ${line}, column "${name}": "${value.slice(0, 60)}" is not of type ${reading.type}. ` +
      "Correct it, list it under `nulls`, or give the column another type in `columns`."
    );
  }
  return `Column "${name}" is not of type ${reading.type}.`;
}

async function malformed(message: string, parts: [Part, ...Part[]]): Promise<Failure> {
  const part = parts.find(({ path }) => message.includes(`file = ${path}\n`)) ?? parts[0];
  const record = Number(/Error on Line: (\d+)/.exec(message)?.[1] ?? 1);
  const content = /Original Line: \n*(.{0,40})/.exec(message)?.[1] ?? "";
  const line = (await findLine(part.path, content, record)) ?? record;
  const found = Number(/Expected Number of Columns: \d+ Found: (\d+)/.exec(message)?.[1]);
  const { width } = part.dialect;
  let cause = "a quote is opened and not closed, or text follows it. Write a quote inside a field as two.";
  if (found) {
    cause = `the row has ${found > width ? "more" : "fewer"} fields than the table's ${width}. Correct or remove the line, or set \`separator\`.`;
  } else if (message.includes("Maximum line size")) {
    cause =
      "the row is longer than 2 MB, or a quote is never closed. Correct it, or convert the file to Parquet.";
  }
  return new Failure("unreadable-data", `${part.file.path}, line ${line}: ${cause}`);
}
