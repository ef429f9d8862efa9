import path from "node:path";
import * as vscode from "vscode";
import { Cancelled, EarlierMarker, type Failure, NoModel, toFailure } from "../../runner/base/errors.ts";
import { isInside } from "../../runner/base/locations.ts";
import type { ListedExtractor } from "../../runner/operations/list.ts";
import type { Subject } from "../subject.ts";
import { notify, type Offers } from "../notify.ts";
import { withoutBackticks } from "../wording.ts";
import { rangeOf, toDiagnostic } from "./diagnostic.ts";

/** Tells the user why a command failed: in a notification and, where there is one, on their own line. */
export class Failures implements vscode.Disposable {
  private readonly diagnostics = vscode.languages.createDiagnosticCollection("featureloom.runs");
  /** After an edit the line may have moved, and the failure may be mended. */
  private readonly edits = vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
    if (contentChanges.length > 0) this.diagnostics.delete(document.uri);
  });

  constructor(private readonly output: vscode.OutputChannel) {}

  /** Takes the underlines of earlier runs away, except in the files of extractors that are still broken. */
  clear(root: string, extractors: readonly ListedExtractor[]): void {
    const broken = extractors.filter(({ failure }) => failure).map(({ file }) => path.resolve(root, file));
    for (const [uri] of [...this.diagnostics]) {
      if (isInside(root, uri.fsPath) && !broken.includes(uri.fsPath)) this.diagnostics.delete(uri);
    }
  }

  async report(error: unknown, root: string | undefined): Promise<void> {
    const failure = toFailure(error);
    if (failure instanceof Cancelled) return;
    const { message } = failure.problem;
    this.output.appendLine((failure.cause instanceof Error && failure.cause.stack) || message);
    notify("error", message, this.offersFor(failure, root, await this.underline(failure, root)));
  }

  dispose(): void {
    this.edits.dispose();
    this.diagnostics.dispose();
  }

  private offersFor(failure: Failure, root: string | undefined, place?: vscode.Location): Offers {
    const { problem, run, findings = [] } = failure;
    const execute = (command: string, subject?: Subject) => () =>
      vscode.commands.executeCommand(command, subject);
    if (problem.code === "untrusted") return { "Manage Trust": execute("workbench.trust.manage") };
    if (problem.code === "no-project") return { "New Project": execute("featureloom.newProject") };
    if (failure instanceof NoModel)
      return { Train: execute("featureloom.train", { root, experiment: failure.experiment }) };

    const offers: Offers = {};
    if (failure instanceof EarlierMarker)
      offers[`Use ${failure.marker}`] = execute("featureloom.chooseMarker", { root, marker: failure.marker });
    if (place)
      offers["Go to Line"] = () => vscode.window.showTextDocument(place.uri, { selection: place.range });
    else if (run && findings.length > 0) offers["Show Run"] = execute("featureloom.showRun", { root, run });
    return { ...offers, "Show Log": () => this.showLog(failure) };
  }

  async underline({ problem, log }: Failure, root: string | undefined): Promise<vscode.Location | undefined> {
    if (problem.file === undefined) return undefined;
    const uri = vscode.Uri.file(path.resolve(root ?? "", problem.file));
    const document = await vscode.workspace.openTextDocument(uri).then(undefined, () => undefined);
    if (!document) return undefined;

    const alreadyShown = vscode.languages
      .getDiagnostics(uri)
      .some(({ message }) => message === withoutBackticks(problem.message));
    if (!alreadyShown) {
      const diagnostic = toDiagnostic(problem, document);
      if (log !== undefined) diagnostic.code = { value: "whole log", target: vscode.Uri.file(log) };
      this.diagnostics.set(uri, [diagnostic]);
    }
    return new vscode.Location(uri, rangeOf(problem, document));
  }

  private async showLog({ log }: Failure): Promise<void> {
    if (log === undefined) this.output.show();
    else await vscode.window.showTextDocument(vscode.Uri.file(log));
  }
}
