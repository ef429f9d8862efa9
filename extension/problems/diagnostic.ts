import * as vscode from "vscode";
import type { Location, Problem } from "../../runner/base/errors.ts";
import { withoutBackticks } from "../wording.ts";

export function toDiagnostic(problem: Problem, document: vscode.TextDocument): vscode.Diagnostic {
  const diagnostic = new vscode.Diagnostic(rangeOf(problem, document), withoutBackticks(problem.message));
  diagnostic.source = "Featureloom";
  return diagnostic;
}

/** Without columns, it is the whole line but for its indentation. */
export function rangeOf(
  { line = 1, column, endLine = line, endColumn }: Location,
  document: vscode.TextDocument,
): vscode.Range {
  const text = document.lineAt(Math.max(0, Math.min(line, document.lineCount) - 1));
  const start = text.range.start.with({
    character: column ? column - 1 : text.firstNonWhitespaceCharacterIndex,
  });
  return new vscode.Range(
    start,
    endColumn ? new vscode.Position(endLine - 1, endColumn - 1) : text.range.end,
  );
}
