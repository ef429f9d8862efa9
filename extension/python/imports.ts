import path from "node:path";
import * as vscode from "vscode";
import { UsageError } from "../../runner/base/errors.ts";
import type { Project } from "../../runner/project/file/project.ts";
import { installedPath } from "../../runner/base/system/installation.ts";
import { preferencesFor } from "../../runner/spark/targets/preferences.ts";
import { sitePackages } from "../../runner/spark/toolchain/environment.ts";
import { environmentFor } from "../../runner/spark/toolchain/toolchain.ts";
import type { Projects } from "../projects/projects.ts";
import { settings } from "../settings.ts";

/** Where Pylance, Pyright, basedpyright and Jedi look for packages. Each exists only with its extension. */
const SEARCH_PATHS = [
  "python.analysis.extraPaths",
  "basedpyright.analysis.extraPaths",
  "python.autoComplete.extraPaths",
];

/** Makes `import featureloom` and `import pyspark` resolve in the user's Python tooling. */
export class PythonImports {
  constructor(private readonly memory: vscode.Memento) {}

  /** Writes the folders into the workspace's settings, in place of those that it wrote before. */
  async resolve(project: Project): Promise<void> {
    const folders = importFolders(project);
    const keys = knownSearchPaths();
    if (keys.length === 0) {
      const remedy = `Install the Python extension, or give your own tool these folders: ${folders.join(", ")}`;
      throw new UsageError("no-python-extension", `No Python tooling was found. ${remedy}`);
    }
    const ours = [...(this.written(project) ?? []), ...folders];
    const configuration = vscode.workspace.getConfiguration(undefined, vscode.Uri.file(project.root));
    for (const key of keys) {
      const others = configuration.get<string[]>(key, []).filter((folder) => !ours.includes(folder));
      await configuration.update(key, [...others, ...folders]);
    }
    await this.memory.update(`imports:${project.root}`, folders);
  }

  /** Offers once. After a yes it follows the folders, which move with each release. */
  async maintain(projects: Projects): Promise<void> {
    const root = await projects.current();
    if (root === undefined || !vscode.workspace.isTrusted || knownSearchPaths().length === 0) return;
    const { project } = await projects.snapshot(root);
    if (!project) return;
    const written = this.written(project);
    if (written === undefined) {
      await this.memory.update(`imports:${root}`, []);
      const offer =
        "Let your Python tooling find Featureloom and PySpark? This adds to the workspace's settings.";
      if (await vscode.window.showInformationMessage(offer, "Resolve Imports")) await this.resolve(project);
    } else if (
      written.length > 0 &&
      written.join(path.delimiter) !== importFolders(project).join(path.delimiter)
    ) {
      await this.resolve(project);
    }
  }

  private written({ root }: Project): string[] | undefined {
    return this.memory.get(`imports:${root}`);
  }
}

function knownSearchPaths(): string[] {
  const configuration = vscode.workspace.getConfiguration();
  return SEARCH_PATHS.filter((key) => configuration.inspect(key)?.defaultValue !== undefined);
}

/** A Python of the user's own brings its own PySpark. */
function importFolders(project: Project): string[] {
  const preferences = preferencesFor(project, settings);
  const managed = preferences.python ? [] : [sitePackages(environmentFor(preferences))];
  return [installedPath("runner", "python"), ...managed];
}
