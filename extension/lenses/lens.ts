import * as vscode from "vscode";
import type { Subject } from "../commands/subject.ts";

/** `command` is without its `featureloom.` prefix. */
export function lens(range: vscode.Range, title: string, command: string, subject: Subject): vscode.CodeLens {
  return new vscode.CodeLens(range, { title, command: `featureloom.${command}`, arguments: [subject] });
}

/** A lens drops an ordinary space after an icon. */
export function withIcon(icon: string, text: string): string {
  return `$(${icon})\u00a0${text}`;
}
