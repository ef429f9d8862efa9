import { codeSpans } from "../../../base/code-spans.ts";
import type { RunRecord } from "../records.ts";
import { describeLeak } from "../verdict.ts";
import { circumstances, findingsOf } from "./findings.ts";
import type { Sheet } from "./sheet.ts";
import type { Table } from "./table.ts";

/** A run, for a pull request. */
export function runMarkdown(record: RunRecord): string {
  const { sentence, leaks, notes, tables, suggestions } = findingsOf(record);
  const blocks = [
    `### ${plain(record.title)}`,
    ...sentence.split("\n").map((line) => line && `**${prose(line)}**`),
    leaks.map((leak) => `- ${prose(describeLeak(leak))} (${plain(leak.file)}, line ${leak.line})`).join("\n"),
    record.warnings.map(({ code, message }) => `- ⚠ ${plain(code)}: ${prose(message)}`).join("\n"),
    ...notes.map(prose),
    ...tables.map(markdownTable),
    // A line that is indented by four spaces cannot end the fence, and users' names stand only in such lines.
    ...suggestions.map(({ code }) => `~~~~python\n${code}~~~~`),
    prose(circumstances(record).join(" ")),
  ];
  return `${blocks.filter(Boolean).join("\n\n")}\n`;
}

export function sheetMarkdown({ title, paragraphs, tables }: Sheet): string {
  return `${[`### ${plain(title)}`, ...paragraphs.map(prose), ...tables.map(markdownTable)].join("\n\n")}\n`;
}

export function markdownTable({ title, rows: [heading = [], ...rows] }: Table): string {
  const line = (cells: string[]): string => `| ${cells.join(" | ")} |`;
  const rule = heading.map((_, column) => (column === 0 ? "---" : "---:"));
  return [
    plain(title),
    "",
    line(heading.map(plain)),
    line(rule),
    ...rows.map((row) => line(row.map(plain))),
  ].join("\n");
}

/** Names and values from the user's data must not turn into markup, links or mentions. */
function plain(text: string): string {
  return text
    .replace(/\s+/g, " ")
    .replace(/[\\`*_[\]<>|&#~$]/g, "\\$&")
    .replace(/(?<!\w)@|:(?=\/\/)/g, "$&&#8203;");
}

/** Nothing between backticks is markup. */
function prose(text: string): string {
  return codeSpans(text)
    .map((span) => (span.isCode ? `\`${span.text}\`` : plain(span.text)))
    .join("");
}
