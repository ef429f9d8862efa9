import * as vscode from "vscode";
import { PROJECT_FILE } from "../../runner/project/file/schema.ts";
import { endOfFunction, placesOf, remediesIn, standsAsText } from "./remedies.ts";

/** Offers what an underline's message proposes as an edit. */
export function offerQuickFixes(): vscode.Disposable {
  return vscode.languages.registerCodeActionsProvider(
    [
      { scheme: "file", pattern: `**/${PROJECT_FILE}` },
      { scheme: "file", language: "python" },
    ],
    {
      provideCodeActions: (document, _range, { diagnostics }) =>
        diagnostics.filter(({ source }) => source === "Featureloom").flatMap((it) => fixesFor(document, it)),
    },
    { providedCodeActionKinds: [vscode.CodeActionKind.QuickFix] },
  );
}

function fixesFor(document: vscode.TextDocument, diagnostic: vscode.Diagnostic): vscode.CodeAction[] {
  return remediesIn(diagnostic.message).flatMap(({ wrong, right }, index) => {
    const places = misspellings(document, diagnostic.range, wrong);
    if (places.length === 0 || !standsAsText(right, document.languageId === "python")) return [];
    const edit = new vscode.WorkspaceEdit();
    for (const at of places)
      edit.replace(
        document.uri,
        new vscode.Range(document.positionAt(at), document.positionAt(at + wrong.length)),
        right,
      );
    const title = right === " " ? "Change to a plain space" : `Change to "${right}"`;
    const action = new vscode.CodeAction(title, vscode.CodeActionKind.QuickFix);
    return Object.assign(action, { edit, diagnostics: [diagnostic], isPreferred: index === 0 });
  });
}

function misspellings(document: vscode.TextDocument, range: vscode.Range, wrong: string): number[] {
  const text = document.getText();
  const [start, end] = [document.offsetAt(range.start), document.offsetAt(range.end)];
  const all = placesOf(wrong, text);
  const isUnderlined = (at: number): boolean => at >= start && at < end;
  if (document.languageId !== "python") return all.filter(isUnderlined);
  // A variable may have the column's name. And Spark often fails only after the function has returned.
  const quoted = all.filter(
    (at) => /["']/.test(text.charAt(at - 1)) && text.charAt(at + wrong.length) === text.charAt(at - 1),
  );
  if (quoted.some(isUnderlined)) return quoted.filter(isUnderlined);
  return quoted.filter((at) => at >= start && at < endOfFunction(text, start));
}
