import * as vscode from "vscode";
import type { Subject } from "../subject.ts";

/** Far more than the open files can show at once. */
const MOST_BOUND = 10_000;

/** What was registered for each command and subject, the least recently used first. */
const bound = new Map<string, { id: string; registration: vscode.Disposable }>();
let boundSoFar = 0;

/** `command` is without its `featureloom.` prefix. */
export function lens(range: vscode.Range, title: string, command: string, subject: Subject): vscode.CodeLens {
  return new vscode.CodeLens(range, { title, command: boundCommand(command, subject) });
}

/**
 * The id of a command that needs no arguments. The editor forgets a lens's arguments when lenses refresh,
 * and may go on showing that lens for a moment, so a click would fail just as a state appears.
 */
export function boundCommand(command: string, subject: Subject): string {
  const key = JSON.stringify([command, subject]);
  const entry = bound.get(key) ?? bind(command, subject);
  bound.delete(key);
  bound.set(key, entry);
  unbindAllBut(MOST_BOUND);
  return entry.id;
}

export function unbindAllBut(kept: number): void {
  for (const [key, { registration }] of bound) {
    if (bound.size <= kept) return;
    registration.dispose();
    bound.delete(key);
  }
}

function bind(command: string, subject: Subject): { id: string; registration: vscode.Disposable } {
  const id = `_featureloom.lens.${boundSoFar++}`;
  const run = (): unknown => vscode.commands.executeCommand(`featureloom.${command}`, subject);
  return { id, registration: vscode.commands.registerCommand(id, run) };
}

/** A lens drops an ordinary space after an icon. */
export function withIcon(icon: string, text: string): string {
  return `$(${icon})\u00a0${text}`;
}
