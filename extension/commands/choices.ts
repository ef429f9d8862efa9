import * as vscode from "vscode";
import { UsageError } from "../../runner/base/errors.ts";
import { discoverExtractors } from "../../runner/project/extractors/discover.ts";
import { experimentFor } from "../../runner/operations/experiment-for.ts";
import { projectRelative } from "../../runner/base/locations.ts";
import type { Project } from "../../runner/project/file/project.ts";
import { choose } from "../ask.ts";
import type { Subject } from "../subject.ts";
import type { Projects } from "../projects/projects.ts";

/** The extractor that the cursor is in, else the one that the user picks. */
export async function chooseExtractor(project: Project): Promise<string> {
  const all = await discoverExtractors(project);
  const editor = vscode.window.activeTextEditor;
  const open = editor && projectRelative(project.root, editor.document.uri.fsPath);
  const inFile = all.filter(({ file }) => file === open).sort((a, b) => a.line - b.line);
  const cursor = (editor?.selection.active.line ?? 0) + 1;
  const here = inFile.findLast(({ line }) => line <= cursor) ?? inFile[0];
  if (here) return here.name;

  const items = all.map(({ name, file }) => ({ label: name, description: file }));
  return (await choose("Which extractor?", items, "There is no extractor yet. Write one with New Extractor."))
    .label;
}

export async function chooseExperiment(project: Project, question = "Which experiment?"): Promise<string> {
  const items = Object.entries(project.experiments).map(([label, { dataset }]) => ({
    label,
    description: dataset,
  }));
  if (items.length === 1 && items[0]) return items[0].label;
  return (await choose(question, items, "There is no experiment yet. Add one to featureloom.yaml.")).label;
}

/** Where the project leaves it open which experiment an extractor runs in, asks once and remembers. */
export class ExperimentChoices {
  constructor(private readonly projects: Projects) {}

  async of(project: Project, extractor: string): Promise<string> {
    const remembered = this.projects.experimentOf(project, extractor);
    if (remembered !== undefined) return remembered;
    try {
      return experimentFor(project, [extractor]);
    } catch (error) {
      if (!(error instanceof UsageError) || error.problem.code !== "ambiguous-experiment") throw error;
      return this.ask(project, extractor);
    }
  }

  async ask(project: Project, extractor: string): Promise<string> {
    const name = await chooseExperiment(project, `Which experiment is ${extractor} for?`);
    await this.projects.chooseExperiment(project.root, extractor, name);
    return name;
  }
}

/** The subject's own, else that of its extractor, else the user's choice. */
export async function experimentOf(
  { experiments }: { experiments: ExperimentChoices },
  project: Project,
  { extractor, experiment }: Subject,
): Promise<string> {
  return (
    experiment ?? (extractor === undefined ? chooseExperiment(project) : experiments.of(project, extractor))
  );
}
