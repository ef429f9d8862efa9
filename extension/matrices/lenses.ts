import * as vscode from "vscode";
import { projectFromText, type Project } from "../../runner/project/file/project.ts";
import { PROJECT_FILE } from "../../runner/project/file/schema.ts";
import type { Jobs } from "../jobs/jobs.ts";
import { lens, withIcon } from "../lenses/lens.ts";
import { type Projects, rootOf } from "../projects/projects.ts";

/** Fit, Apply and the latest instance above each matrix of the project file. */
export function showMatrixLenses(projects: Projects, jobs: Jobs): vscode.Disposable {
  async function lensesOf(
    project: Project,
    document: vscode.TextDocument,
    matrix: string,
  ): Promise<vscode.CodeLens[]> {
    const { root } = project;
    const { range } = document.lineAt(
      (project.document.problemAtKey(["matrices", matrix], "").line ?? 1) - 1,
    );
    const subject = { root, matrix };
    const { instanceNumbers } = await import("../../runner/project/matrices/instances.ts");
    const latest = (await instanceNumbers(project, matrix)).at(-1);
    const lenses = [lens(range, "Fit", "fitMatrix", subject)];
    if (latest !== undefined) {
      lenses.push(
        lens(range, "Apply", "applyMatrix", subject),
        lens(range, `instance ${latest}`, "showMatrix", subject),
      );
    }
    return jobs.on(subject).length > 0
      ? [...lenses, lens(range, withIcon("debug-stop", "Stop"), "stop", subject)]
      : lenses;
  }

  async function provideCodeLenses(document: vscode.TextDocument): Promise<vscode.CodeLens[]> {
    const project = projectIn(document);
    if (!project) return [];
    return (
      await Promise.all(Object.keys(project.matrices).map((name) => lensesOf(project, document, name)))
    ).flat();
  }

  const onDidChangeCodeLenses: vscode.Event<void> = (listener) =>
    vscode.Disposable.from(
      projects.onDidChange(listener),
      jobs.onDidChange(() => void listener()),
    );
  return vscode.languages.registerCodeLensProvider(
    { scheme: "file", pattern: `**/${PROJECT_FILE}` },
    { provideCodeLenses, onDidChangeCodeLenses },
  );
}

/** Nothing while the text has a mistake, which is underlined already. */
function projectIn(document: vscode.TextDocument): Project | undefined {
  const root = rootOf(document.uri);
  try {
    return root === undefined ? undefined : projectFromText(root, document.getText());
  } catch {
    return undefined;
  }
}
