import * as vscode from "vscode";
import { notify } from "../notify.ts";

/** Copies a command line. Its secrets are copied only if the user then asks for them. */
export async function copyCommandLine(exact: string, masked: string, problems: string[]): Promise<void> {
  await vscode.env.clipboard.writeText(masked);
  for (const problem of problems) notify("warning", problem);
  const hidden = masked !== exact;
  const message = hidden ? "Copied the command, with its secrets masked." : "Copied the command.";
  void vscode.window
    .showInformationMessage(message, ...(hidden ? ["Copy with Secrets"] : []))
    .then((choice) => (choice ? vscode.env.clipboard.writeText(exact) : undefined));
}
