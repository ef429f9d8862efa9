// Takes a run, a comparison or a board out of the editor.
import path from "node:path";
import * as vscode from "vscode";
import { replaceFile } from "../../runner/base/system/replace.ts";
import { comparisonSheet } from "../../runner/operations/comparison-sheet.ts";
import type { Project } from "../../runner/project/file/project.ts";
import { readRun } from "../../runner/project/runs/records.ts";
import { boardSheet } from "../../runner/project/runs/report/board.ts";
import { runHtml, sheetHtml } from "../../runner/project/runs/report/html.ts";
import { runMarkdown, sheetMarkdown } from "../../runner/project/runs/report/markdown.ts";
import { answered } from "../ask.ts";
import { announceWritten, notify } from "../notify.ts";
import type { Subject } from "../subject.ts";
import { chooseRun } from "./runs.ts";

export async function saveReport(project: Project, subject: Subject): Promise<void> {
  const { name, html } = await reportOn(project, subject);
  const defaultUri = vscode.Uri.file(path.join(project.root, `${name}.html`));
  const uri = await answered(
    vscode.window.showSaveDialog({ title: "Save the report", defaultUri, filters: { HTML: ["html"] } }),
  );
  await replaceFile(uri.fsPath, html);
  // A browser here cannot open a file that lies on a remote machine.
  const open = vscode.env.remoteName === undefined && {
    "Open in Browser": () => vscode.env.openExternal(uri),
  };
  announceWritten(`Saved ${path.basename(uri.fsPath)}.`, uri.fsPath, { ...open });
}

export async function copyMarkdown(project: Project, subject: Subject): Promise<void> {
  await vscode.env.clipboard.writeText((await reportOn(project, subject)).markdown);
  notify("info", "Copied as Markdown.");
}

async function reportOn(
  project: Project,
  { run, page }: Subject,
): Promise<Record<"name" | "html" | "markdown", string>> {
  if (page === undefined || page.kind === "run") {
    const record = await readRun(project, run ?? (await chooseRun(project)));
    return { name: `report-${record.id}`, html: runHtml(record), markdown: runMarkdown(record) };
  }
  const sheet = page.kind === "board" ? boardSheet(page) : comparisonSheet(page);
  return { name: page.kind, html: sheetHtml(sheet), markdown: sheetMarkdown(sheet) };
}
