import path from "node:path";
import * as vscode from "vscode";
import { nameProblem, newExtractor } from "../../runner/operations/new-extractor.ts";
import type { Project } from "../../runner/project/file/project.ts";
import { SCAFFOLDS } from "../../runner/project/scaffolds/kinds.ts";
import { plainText } from "../plain-text.ts";
import { askText, choose } from "../ask.ts";
import { chooseExperiment } from "./choices.ts";
import { notify } from "../notify.ts";

export async function scaffoldExtractor(project: Project): Promise<void> {
  const kinds = Object.entries(SCAFFOLDS).map(([label, { summary }]) => ({ label, detail: summary }));
  const kind = (await choose("What kind of extractor?", kinds)).label;
  const name = await askText({
    prompt: "Name the extractor. To put it in a folder, write category/name.",
    placeHolder: "my_idea",
    validateInput: (text) => plainText(nameProblem(text) ?? ""),
  });
  const datasets = new Set(Object.values(project.experiments).map(({ dataset }) => dataset));
  const experiment =
    datasets.size > 1 ? await chooseExperiment(project, "Whose columns should it use?") : undefined;

  const { file, line, notes } = await newExtractor(project, { name, kind, experiment });
  const selection = new vscode.Range(line - 1, 0, line - 1, 0);
  await vscode.window.showTextDocument(vscode.Uri.file(path.join(project.root, file)), {
    selection,
    preview: false,
  });
  for (const note of notes) notify("info", note);
}
