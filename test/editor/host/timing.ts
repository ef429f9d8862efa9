import { writeFile } from "node:fs/promises";
import path from "node:path";
import * as vscode from "vscode";
import { lenses, root } from "./editor.ts";

async function seconds(work: () => unknown) {
  const started = performance.now();
  await work();
  return (performance.now() - started) / 1000;
}

/** For the benchmark. The project lies beside the open folder, so that nothing has activated the extension yet. */
export async function run() {
  const document = await vscode.workspace.openTextDocument(
    path.join(root, "..", "project", "features", "group_0.py"),
  );
  // The editor is still starting its own extensions, on the same thread.
  await new Promise((resolve) => setTimeout(resolve, 5000));
  const extension = vscode.extensions.getExtension("featureloom.featureloom");
  const wasActive = extension?.isActive;
  const activation = await seconds(() => extension?.activate());
  const actions = await seconds(() =>
    vscode.commands.executeCommand("vscode.executeCodeLensProvider", document.uri),
  );
  let titles: string[] = [];
  const states = actions + (await seconds(async () => (titles = await lenses(document))));
  const { sharedObjects } = process.report.getReport() as { sharedObjects: string[] };
  const loadedDuckDb = sharedObjects.some((file) => file.includes("duckdb"));
  const results = { wasActive, activation, actions, states, titles, loadedDuckDb };
  await writeFile(process.env.HOST_SUITE_RESULTS ?? "", JSON.stringify(results));
}
