// How results read in a terminal.
import { count } from "../base/counts.ts";
import type { Suggestion } from "../contract/idea-results.ts";
import { extractionSchema, type Extraction } from "../contract/results.ts";
import type { ShownWarning } from "../contract/warning-results.ts";
import type { RunRecord } from "../project/runs/records.ts";
import { findingsOf } from "../project/runs/report/findings.ts";
import type { Table } from "../project/runs/report/table.ts";
import { storedSuggestions } from "../project/runs/stored-results.ts";
import { describeLeak, statusWord } from "../project/runs/verdict.ts";
import { renderTable } from "./table.ts";

export function paragraphs(...texts: string[]): string {
  return texts.filter(Boolean).join("\n\n");
}

export function describeWarnings(warnings: readonly ShownWarning[]): string {
  return warnings.map(({ code, message }) => `warning (${code}): ${message}`).join("\n");
}

export function describeTable({ title, rows }: Table): string {
  return `${title}\n${renderTable(rows)}`;
}

export function describeExtraction({ rows, extractors }: Extraction): string {
  const lines = extractors.flatMap(({ name, cached, columns, notes }) => [
    `${name} (${cached ? "cached" : "computed"}): ${columns.join(", ")}`,
    ...notes.map((note) => `  ${note}`),
  ]);
  return [`${count(rows.train)} training rows, ${count(rows.test)} test rows`, ...lines].join("\n");
}

export function describeSuggestions(suggestions: readonly Suggestion[]): string {
  return paragraphs(...suggestions.map(({ file, code }) => `# ${file}\n${code.trimEnd()}`));
}

/** The result of any command on models. The verdict comes last, where the eye rests. */
export function describeModels(result: Extraction & { warnings: readonly ShownWarning[] }): string {
  const { sentence, leaks, notes, tables, suggestions } = findingsOf({ result });
  return paragraphs(
    describeExtraction(result),
    describeSuggestions(suggestions),
    ...tables.map(describeTable),
    notes.join("\n"),
    describeWarnings(result.warnings),
    ...leaks.map((leak) => `${leak.file}:${leak.line}: ${describeLeak(leak)}`),
    sentence,
  );
}

export function describeRun(record: RunRecord): string {
  const { warnings } = record;
  const result = extractionSchema.loose().safeParse(record.result).data;
  return paragraphs(
    `${record.title}\n${statusWord(record)} on ${record.target}, started ${record.started}`,
    result
      ? describeModels({ ...result, warnings })
      : paragraphs(
          describeSuggestions(storedSuggestions(record)?.suggestions ?? []),
          describeWarnings(warnings),
        ),
    record.error?.message ?? "",
  );
}
