import assert from "node:assert/strict";
import { readdir, readFile } from "node:fs/promises";
import path from "node:path";
import * as vscode from "vscode";
import { eventually } from "../rig/eventually.ts";
import { writeFiles } from "../rig/shop-project.ts";

export const root = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath ?? "";
export const execute = vscode.commands.executeCommand;

/** With `text`, the file is written first. */
export async function open(file: string, text?: string) {
  if (text !== undefined) await writeFiles(root, { [file]: text });
  return (await vscode.window.showTextDocument(vscode.Uri.file(path.join(root, file)))).document;
}

/** Types over the first `text`, and does not save. Returns the position after the replacement. */
export async function replace(document: vscode.TextDocument, text: string, replacement: string) {
  const start = document.getText().indexOf(text);
  const edit = new vscode.WorkspaceEdit();
  edit.replace(
    document.uri,
    new vscode.Range(document.positionAt(start), document.positionAt(start + text.length)),
    replacement,
  );
  await vscode.workspace.applyEdit(edit);
  return document.positionAt(start + replacement.length);
}

/** Each lens as `line: title`, without its icon. */
export async function lenses({ uri }: vscode.TextDocument) {
  const found = await execute<vscode.CodeLens[]>("vscode.executeCodeLensProvider", uri, 100);
  return found.map(
    ({ range, command }) => `${range.start.line + 1}: ${command?.title.replace(/\$\(.*?\)\s/, "")}`,
  );
}

export async function completions({ uri }: vscode.TextDocument, position: vscode.Position) {
  const { items } = await execute<vscode.CompletionList>(
    "vscode.executeCompletionItemProvider",
    uri,
    position,
  );
  const ours = items.filter(
    ({ kind }) => kind !== vscode.CompletionItemKind.Text && kind !== vscode.CompletionItemKind.Snippet,
  );
  return ours.map(({ label }) => (typeof label === "string" ? label : label.label)).sort();
}

/** The record of each run, oldest first. */
export async function runs() {
  const folder = path.join(root, ".featureloom", "runs");
  const ids = (await readdir(folder).catch(() => [])).sort();
  return Promise.all(
    ids.map(async (id) => JSON.parse(await readFile(path.join(folder, id, "run.json"), "utf8"))),
  );
}

export function tabs() {
  return vscode.window.tabGroups.all.flatMap(({ tabs }) => tabs.map(({ label }) => label));
}

/** The text after the first quick fix at this place. */
export async function fixedText(document: vscode.TextDocument, range: vscode.Range) {
  const { edit } = await eventually(async () => {
    const actions = await execute<vscode.CodeAction[]>(
      "vscode.executeCodeActionProvider",
      document.uri,
      range,
    );
    return actions.find(({ title }) => title.startsWith("Change to")) ?? assert.fail("No quick fix");
  });
  await vscode.workspace.applyEdit(edit);
  return document.getText();
}
