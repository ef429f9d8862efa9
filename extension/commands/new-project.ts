import { readdir } from "node:fs/promises";
import path from "node:path";
import * as vscode from "vscode";
import { EXAMPLES, initProject, type InitOptions } from "../../runner/operations/init.ts";
import { findProjectRoot } from "../../runner/project/file/project.ts";
import { withNotification } from "../jobs/notification.ts";
import type { Projects } from "../projects/projects.ts";
import { requireTrust } from "../trust.ts";
import { askForPath, choose } from "../ask.ts";
import { askForOutcome } from "./outcome.ts";
import { notify } from "../notify.ts";

type Start = Omit<InitOptions, "dir">;

export async function newProject(projects: Projects): Promise<void> {
  requireTrust();
  const { start } = await choose<vscode.QuickPickItem & { start: () => Start | Promise<Start> }>(
    "What should the project start from?",
    [
      ...EXAMPLES.map(({ name, summary }) => ({
        label: `The ${name} example`,
        detail: summary,
        start: () => ({ example: name }),
      })),
      { label: "My own data", detail: "A Parquet, CSV or JSON file", start: askForData },
      {
        label: "Several tables",
        detail: "The rows to predict for, and others for features to read, such as orders or clicks",
        start: async () => ({ ...(await askForData()), others: await askForTables() }),
      },
      { label: "Nothing", detail: "An empty project file to fill in", start: () => ({}) },
    ],
  );
  const options = { ...(await start()), dir: await chooseFolder() };
  const { root, open, notes } = await withNotification("Starting a project", (setup) =>
    initProject(options, setup),
  );

  const folder = vscode.Uri.file(root);
  if (!vscode.workspace.getWorkspaceFolder(folder)) {
    const forceNewWindow = vscode.workspace.workspaceFolders !== undefined;
    return vscode.commands.executeCommand("vscode.openFolder", folder, { forceNewWindow });
  }
  projects.refresh();
  await vscode.window.showTextDocument(vscode.Uri.file(path.join(root, open)), { preview: false });
  if (notes.length > 0) notify("info", notes.join(" "));
}

async function askForData(): Promise<Start> {
  const from = await askForPath({
    title: "Choose your data: the rows to predict for",
    openLabel: "Use This File",
  });
  return { from, ...(await askForOutcome(from)) };
}

async function askForTables(): Promise<string[]> {
  const table = await askForPath({ title: "Choose a further table", openLabel: "Add This File" });
  const answers = [
    { label: "That is all", hasMore: false },
    { label: "Add another table…", hasMore: true },
  ];
  const { hasMore } = await choose("Are there more tables?", answers);
  return [table, ...(hasMore ? await askForTables() : [])];
}

/** An open folder that is empty needs no question. */
async function chooseFolder(): Promise<string> {
  const open = (vscode.workspace.workspaceFolders ?? []).map(({ uri }) => uri.fsPath);
  const free = open.filter((folder) => findProjectRoot(folder) !== folder);
  const [first] = free;
  if (first !== undefined && (await readdir(first)).every((name) => name.startsWith("."))) return first;

  const another = { label: "Another folder…", description: undefined };
  const items = [...free.map((folder) => ({ label: "This folder", description: folder })), another];
  const { description } = free.length > 0 ? await choose("Where should the project go?", items) : another;
  const folders = { canSelectFiles: false, canSelectFolders: true };
  return (
    description ?? askForPath({ title: "Choose the project's folder", openLabel: "Start Here", ...folders })
  );
}
