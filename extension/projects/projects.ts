import path from "node:path";
import * as vscode from "vscode";
import {
  findProjectRoot,
  openProject,
  projectFromText,
  type Project,
} from "../../runner/project/file/project.ts";
import { PROJECT_FILE } from "../../runner/project/file/schema.ts";
import { concernsProject } from "./changes.ts";
import { type Snapshot, takeSnapshot } from "./snapshot.ts";

const SETTLE_MS = 150;

/** The projects in the workspace, the one that the user is working in, and what is known of each. */
export class Projects implements vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;

  private readonly snapshots = new Map<string, Promise<Snapshot>>();
  private readonly lastOpened = new Map<string, Project>();
  private readonly markers = new Map<string, string>();
  private readonly subscriptions: vscode.Disposable;
  private found = findRoots();
  private chosen: string | undefined;
  private settling: NodeJS.Timeout | undefined;

  constructor(private readonly memory: vscode.Memento) {
    const watcher = vscode.workspace.createFileSystemWatcher("**/*");
    this.subscriptions = vscode.Disposable.from(
      this.changed,
      watcher,
      ...[watcher.onDidCreate, watcher.onDidChange, watcher.onDidDelete].map((on) =>
        on((uri) => this.notice(uri.fsPath)),
      ),
      // The watcher is slower than a save, and misses the libraries and data that lie outside a project.
      vscode.workspace.onDidSaveTextDocument(({ uri }) =>
        rootOf(uri) === undefined ? this.forgetAll() : this.notice(uri.fsPath),
      ),
      vscode.window.onDidChangeWindowState(({ focused }) => focused && this.forgetAll()),
      vscode.workspace.onDidChangeWorkspaceFolders(() => this.refresh()),
      vscode.window.onDidChangeActiveTextEditor((editor) => this.follow(editor)),
    );
    this.follow(vscode.window.activeTextEditor);
  }

  roots(): Promise<string[]> {
    return this.found;
  }

  /** The project of the file last edited, else the first in the workspace. */
  async current(): Promise<string | undefined> {
    return this.chosen ?? (await this.found)[0];
  }

  choose(root: string): void {
    if (root === this.chosen) return;
    this.chosen = root;
    this.changed.fire();
  }

  /** Reads the project file afresh. */
  async open(root: string): Promise<Project> {
    const project = await openProject(root, { target: this.targetName(root), marker: this.marker(root) });
    this.lastOpened.set(root, project);
    return project;
  }

  /** Enough to look at earlier runs, even while the project file has a mistake. */
  async openForHistory(root: string): Promise<Project> {
    return this.open(root).catch(() => this.lastOpened.get(root) ?? projectFromText(root, ""));
  }

  targetName(root: string): string {
    return this.memory.get(`target:${root}`, "local");
  }

  async chooseTarget(root: string, name: string): Promise<void> {
    await this.memory.update(`target:${root}`, name);
    this.forget(root);
  }

  /** The experiment that the user has chosen for an extractor, for as long as the project has it. */
  experimentOf({ root, experiments }: Project, extractor: string): string | undefined {
    const name = this.memory.get<string>(`experiment:${root}:${extractor}`);
    return name !== undefined && Object.hasOwn(experiments, name) ? name : undefined;
  }

  async chooseExperiment(root: string, extractor: string, name: string): Promise<void> {
    await this.memory.update(`experiment:${root}:${extractor}`, name);
    this.forget(root);
  }

  marker(root: string): string | undefined {
    return this.markers.get(root);
  }

  chooseMarker(root: string, marker: string): void {
    if (marker === "") this.markers.delete(root);
    else this.markers.set(root, marker);
    this.forget(root);
  }

  /** Kept until one of the project's files changes. */
  snapshot(root: string): Promise<Snapshot> {
    const snapshot =
      this.snapshots.get(root) ??
      takeSnapshot(
        { open: () => this.open(root), forHistory: () => this.openForHistory(root) },
        (project, extractor) => this.experimentOf(project, extractor),
      );
    this.snapshots.set(root, snapshot);
    return snapshot;
  }

  forget(root: string): void {
    this.snapshots.delete(root);
    this.announce();
  }

  refresh(): void {
    this.found = findRoots();
    this.chosen &&= findProjectRoot(this.chosen);
    this.forgetAll();
  }

  dispose(): void {
    clearTimeout(this.settling);
    this.subscriptions.dispose();
  }

  private forgetAll(): void {
    this.snapshots.clear();
    this.announce();
  }

  private notice(file: string): void {
    if (path.basename(file) === PROJECT_FILE) this.refresh();
    else for (const root of this.snapshots.keys()) if (concernsProject(root, file)) this.forget(root);
  }

  private follow(editor: vscode.TextEditor | undefined): void {
    const root = editor && rootOf(editor.document.uri);
    if (root !== undefined) this.choose(root);
  }

  /** A burst of changes is announced once, and a steady stream does not put that off. */
  private announce(): void {
    this.settling ??= setTimeout(() => {
      this.settling = undefined;
      this.changed.fire();
    }, SETTLE_MS);
  }
}

export function rootOf(uri: vscode.Uri): string | undefined {
  return uri.scheme === "file" ? findProjectRoot(path.dirname(uri.fsPath)) : undefined;
}

async function findRoots(): Promise<string[]> {
  const files = await vscode.workspace.findFiles(
    `**/${PROJECT_FILE}`,
    "**/{.featureloom,.venv,node_modules}/**",
  );
  const around = (vscode.workspace.workspaceFolders ?? []).flatMap(
    ({ uri }) => findProjectRoot(uri.fsPath) ?? [],
  );
  return [...new Set([...around, ...files.map((file) => path.dirname(file.fsPath)).sort()])];
}
