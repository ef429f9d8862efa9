import { asSpreadsheetText, mayLookLikeFormula } from "../table/export.ts";
import { exactText } from "../values/text.ts";
import type { NamedType, Value } from "../values/types.ts";

export const MOST_COPIED_CELLS = 1_000_000;

/** One cell is its exact text. More are tab-separated, and quoted as spreadsheets expect. */
export function clipboardText(columns: NamedType[], rows: Value[][], withHeader: boolean): string {
  const [only] = columns;
  if (only && columns.length * rows.length === 1 && !withHeader) {
    return exactText(only.type, rows[0]?.[0] ?? null) ?? "";
  }
  const lines = rows.map((row) =>
    columns.map(({ type }, at) => {
      const text = exactText(type, row[at] ?? null) ?? "";
      return mayLookLikeFormula(type) ? asSpreadsheetText(text) : text;
    }),
  );
  if (withHeader) lines.unshift(columns.map(({ name }) => asSpreadsheetText(name)));
  return lines.map((fields) => fields.map(quoted).join("\t")).join("\n");
}

function quoted(field: string): string {
  return /["\t\r\n]/.test(field) ? `"${field.replaceAll('"', '""')}"` : field;
}
