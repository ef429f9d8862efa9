import * as vscode from "vscode";
import { type Outline, outlineLaunchFile } from "../../runner/mjolnir/outline.ts";
import { lens } from "./lens.ts";

/** Most YAML files are no launch files, and need not be parsed to tell. */
export function outlineOf(text: string): Outline | undefined {
  return text.includes("global") && text.includes("profiles") ? outlineLaunchFile(text) : undefined;
}

/** Run, Dry Run and Copy Command above each command of a MjoLniR launch file. */
export function showLaunchLenses(): vscode.Disposable {
  function provideCodeLenses(document: vscode.TextDocument): vscode.CodeLens[] {
    const { commands = [], profiles = [] } = outlineOf(document.getText()) ?? {};
    return [...commands, ...profiles.flatMap((profile) => profile.commands)].flatMap((runnable) => {
      const range = new vscode.Range(runnable.line - 1, 0, runnable.line - 1, 0);
      const subject = { file: document.uri.fsPath, runnable };
      return [
        lens(range, `Run ${runnable.name}`, "runLaunch", subject),
        lens(range, "Dry Run", "dryRunLaunch", subject),
        lens(range, "Copy Command", "copyCommand", subject),
      ];
    });
  }
  return vscode.languages.registerCodeLensProvider(
    { scheme: "file", language: "yaml" },
    { provideCodeLenses },
  );
}
