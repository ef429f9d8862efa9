import path from "node:path";
import * as vscode from "vscode";
import type { KeptLeak } from "../../runner/project/runs/kept-leaks.ts";
import { describeLeak } from "../../runner/project/runs/verdict.ts";
import type { Projects } from "../projects/projects.ts";
import { toDiagnostic } from "./diagnostic.ts";

/** Underlines the leaks that stand in the current project, whether the editor or the command line found them. */
export function underlineLeaks(projects: Projects): vscode.Disposable {
  const diagnostics = vscode.languages.createDiagnosticCollection("featureloom.leaks");
  let latest = 0;

  async function show(): Promise<void> {
    const turn = ++latest;
    const root = await projects.current();
    if (root === undefined) {
      diagnostics.clear();
      return;
    }
    const { leaks } = await projects.snapshot(root);
    // Several experiments may have found the same leak.
    const distinct = new Map(leaks.map((leak) => [`${leak.file}:${leak.line} ${leak.message}`, leak]));
    const found = await Promise.all([...distinct.values()].map((leak) => underline(root, leak)));
    if (turn !== latest) return;
    diagnostics.clear();
    diagnostics.set(found.filter((it) => it !== undefined));
  }

  void show();
  return vscode.Disposable.from(
    diagnostics,
    projects.onDidChange(show),
    vscode.workspace.onDidChangeTextDocument(({ document }) => document.uri.scheme === "file" && show()),
  );
}

async function underline(
  root: string,
  leak: KeptLeak,
): Promise<[vscode.Uri, vscode.Diagnostic[]] | undefined> {
  const uri = vscode.Uri.file(path.resolve(root, leak.file));
  const document = await vscode.workspace.openTextDocument(uri).then(undefined, () => undefined);
  // After an edit the line may have moved, and the leak may be mended.
  if (!document || document.isDirty) return undefined;
  const diagnostic = toDiagnostic({ ...leak, message: describeLeak(leak) }, document);
  diagnostic.code = leak.code;
  return [uri, [diagnostic]];
}
