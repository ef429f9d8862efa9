import path from "node:path";
import * as vscode from "vscode";
import { notificationText } from "./wording.ts";

/** Buttons, by their labels. */
export type Offers = Record<string, () => unknown>;

const SHOW = {
  info: "showInformationMessage",
  warning: "showWarningMessage",
  error: "showErrorMessage",
} as const;

/** The command is over whether or not the user ever answers. */
export function notify(level: keyof typeof SHOW, message: string, offers: Offers = {}): void {
  void vscode.window[SHOW[level]](notificationText(message), ...Object.keys(offers)).then(
    (choice) => choice && offers[choice]?.(),
  );
}

export function showWarnings(warnings: readonly { message: string }[]): void {
  for (const { message } of warnings) notify("warning", message);
}

/** Says that a file or a folder was written, with the way to it. */
export function announceWritten(message: string, location: string, offers: Offers = {}): void {
  const uri = vscode.Uri.file(location);
  const reveal = vscode.workspace.getWorkspaceFolder(uri) ? "revealInExplorer" : "revealFileInOS";
  const ways = path.isAbsolute(location) && {
    "Show in Folder": () => vscode.commands.executeCommand(reveal, uri),
  };
  notify("info", message, { ...offers, ...ways });
}
