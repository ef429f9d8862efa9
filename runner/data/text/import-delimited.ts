import { randomUUID } from "node:crypto";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { Failure, messageOf } from "../../base/errors.ts";
import type { Imported } from "../conversion.ts";
import { layOutParts, partsQuery, uniteParts, type Part } from "./delimited.ts";
import { LINE_TOO_LONG, MOST_LINE_BYTES } from "./limits.ts";
import { findLine, withoutBlanks } from "./lines.ts";
import { dialectNotes } from "./notes.ts";
import { writeTyped, type Origin, type TextImport } from "./write-typed.ts";

/** Writes delimited files as Parquet, and says what was detected. */
export async function importDelimited(job: TextImport): Promise<Imported> {
  const parts = layOutParts(job.sources, job.options);
  let written = await tryQuotings(job, parts);
  if ("error" in written && /Original Line:\s*\nExpected Number/.test(written.error)) {
    // DuckDB takes a line of blanks for a row that is too short.
    for (const part of parts) {
      const path = join(job.database.scratch, randomUUID());
      await writeFile(path, withoutBlanks(part.path, job.signal));
      Object.assign(part, { path, compression: "none" });
    }
    written = await tryQuotings(job, parts);
  }
  if ("error" in written) throw await malformed(written.error, parts);
  return { ...written, notes: [...dialectNotes(parts[0], job.options), ...written.notes] };
}

/** The first quote that shows how a file quotes may lie beyond the sample. */
async function tryQuotings(job: TextImport, parts: [Part, ...Part[]]): Promise<Imported | { error: string }> {
  const attempts = Math.max(...parts.map(({ dialect }) => dialect.quotings.length));
  let firstError: unknown;
  for (let attempt = 0; attempt < attempts; attempt++) {
    try {
      const origins = parts.map((part) => originOf(part, attempt));
      return await writeTyped(job, uniteParts(parts, job.options, attempt), origins);
    } catch (error) {
      if (error instanceof Failure || !/CSV|line size/.test(messageOf(error))) throw error;
      firstError ??= error;
    }
  }
  return { error: messageOf(firstError) };
}

function originOf(part: Part, attempt: number): Origin {
  return {
    query: (name) => partsQuery([part], [name], attempt),
    async place(row, value) {
      // Empty lines and quoted line breaks put a row below the line that its number suggests.
      const earliest = row + part.dialect.skip;
      const [start = ""] = value.split(/["\n]/);
      return `${part.file.path}, line ${(await findLine(part.path, (line) => line.includes(start), earliest)) ?? earliest}`;
    },
  };
}

async function malformed(message: string, parts: [Part, ...Part[]]): Promise<Failure> {
  const part = parts.find(({ path }) => message.includes(`file = ${path}\n`)) ?? parts[0];
  const record = Number(/Error on Line: (\d+)/.exec(message)?.[1] ?? 1);
  const content = /Original Line: \n*(.{0,40})/.exec(message)?.[1] ?? "";
  const isTooLong = /line size/.test(message);
  const isCulprit = (line: string): boolean =>
    isTooLong ? Buffer.byteLength(line) >= MOST_LINE_BYTES : line.includes(content);
  const line = (await findLine(part.path, isCulprit, record)) ?? record;
  const found = Number(/Expected Number of Columns: \d+ Found: (\d+)/.exec(message)?.[1]);
  const { width } = part.dialect;
  let cause = "a quote is opened and not closed, or text follows it. Write a quote inside a field as two.";
  if (isTooLong) cause = LINE_TOO_LONG;
  else if (found) {
    cause = `the row has ${found > width ? "more" : "fewer"} fields than the table's ${width}. Correct or remove the line, or set \`separator\`.`;
  }
  return new Failure("unreadable-data", `${part.file.path}, line ${line}: ${cause}`);
}
