import path from "node:path";
import * as vscode from "vscode";
import { findProjectRoot, projectFromText } from "../../runner/project/file/project.ts";
import type { Services } from "./services.ts";

/** Opens a file or a folder in the viewer, in a project or outside any. */
export async function openData({ projects, results }: Services, clicked?: string): Promise<void> {
  const dialog = { title: "Open a data file or a folder", canSelectFiles: true, canSelectFolders: true };
  const location = clicked ?? (await vscode.window.showOpenDialog(dialog))?.[0]?.fsPath;
  if (!location) return;
  const folder = path.dirname(location);
  const root = findProjectRoot(folder);
  // A file is shown even while the project around it has a mistake.
  const own = root === undefined ? undefined : await projects.open(root).catch(() => undefined);
  await results.showData(own ?? projectFromText(folder, ""), path.basename(location), location);
}
