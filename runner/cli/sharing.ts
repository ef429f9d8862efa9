// The options with which a board or a comparison leaves the terminal.
import path from "node:path";
import { Option, type Command } from "commander";
import { replaceFile } from "../base/system/replace.ts";
import { sheetHtml } from "../project/runs/report/html.ts";
import { sheetMarkdown } from "../project/runs/report/markdown.ts";
import type { Sheet } from "../project/runs/report/sheet.ts";
import type { Output } from "./output.ts";
import { describeTable, paragraphs } from "./reports.ts";

export interface SharingOptions {
  markdown?: boolean;
  html?: string;
}

export function shareable(command: Command): Command {
  return command
    .option("--markdown", "print it as Markdown, for a pull request")
    .addOption(new Option("--html <file>", "save it as one self-contained page").conflicts("markdown"));
}

export async function share(
  output: Output,
  result: object,
  sheet: Sheet,
  { markdown, html }: SharingOptions,
): Promise<void> {
  if (html !== undefined) {
    const report = path.resolve(html);
    await replaceFile(report, sheetHtml(sheet));
    output.result({ ...result, report }, () => `Wrote ${report}`);
  } else if (markdown) {
    output.result({ ...result, markdown: sheetMarkdown(sheet) }, (it) => it.markdown.trimEnd());
  } else {
    output.result(result, () => paragraphs(...sheet.tables.map(describeTable), ...sheet.paragraphs));
  }
}
