import * as vscode from "vscode";
import type { Subject } from "../commands/subject.ts";

/** `command` is without its `featureloom.` prefix. */
export function lens(range: vscode.Range, title: string, command: string, subject: Subject): vscode.CodeLens {
  return new vscode.CodeLens(range, { title, command: `featureloom.${command}`, arguments: [subject] });
}
