import * as vscode from "vscode";
import { holdsExtractors } from "../projects/changes.ts";
import { type Projects, rootOf } from "../projects/projects.ts";
import { columnItems, datasetItems, extractorItems } from "./names.ts";
import { openString } from "./python-string.ts";

/** Completes the names of columns, datasets and other extractors inside an extractor's strings. */
export function completeInExtractors(projects: Projects): vscode.Disposable {
  const provider: vscode.CompletionItemProvider = {
    async provideCompletionItems(document, position) {
      const string = openString(document.lineAt(position).text.slice(0, position.character));
      const root = rootOf(document.uri);
      if (!string || root === undefined) return undefined;
      const { project, extractors } = await projects.snapshot(root);
      if (!project || !holdsExtractors(project, document.uri.fsPath)) return undefined;

      const items = await {
        dataset: () => datasetItems(project),
        feature: () => extractorItems(extractors, "feature"),
        column: () => columnItems(project),
      }[string.wants]();
      const range = new vscode.Range(position.translate(0, -string.typed.length), position);
      return items.map((item) => Object.assign(item, { range }));
    },
  };
  return vscode.languages.registerCompletionItemProvider(
    { scheme: "file", language: "python" },
    provider,
    '"',
    "'",
  );
}
