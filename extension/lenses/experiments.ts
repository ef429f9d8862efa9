import path from "node:path";
import * as vscode from "vscode";
import { parseProjectText } from "../../runner/project/file/parse.ts";
import { PROJECT_FILE } from "../../runner/project/file/schema.ts";
import { lens } from "./lens.ts";

/** What can be done with an experiment, above its name in the project file. */
export function showExperimentLenses(): vscode.Disposable {
  function provideCodeLenses(document: vscode.TextDocument): vscode.CodeLens[] {
    const parsed = parseProjectText(document.getText());
    if (!parsed.ok) return [];
    return Object.keys(parsed.config.experiments).flatMap((experiment) => {
      const { line = 1 } = parsed.document.problemAtKey(["experiments", experiment], "");
      const { range } = document.lineAt(line - 1);
      const subject = { root: path.dirname(document.uri.fsPath), experiment };
      return [
        lens(range, "Evaluate", "evaluate", subject),
        lens(range, "Suggest", "suggest", subject),
        lens(range, "Explain", "explain", subject),
        lens(range, "Board", "board", subject),
        lens(range, "Train", "train", subject),
        lens(range, "More…", "more", subject),
      ];
    });
  }
  return vscode.languages.registerCodeLensProvider(
    { scheme: "file", pattern: `**/${PROJECT_FILE}` },
    { provideCodeLenses },
  );
}
