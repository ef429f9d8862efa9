import { existsSync } from "node:fs";
import path from "node:path";
import * as vscode from "vscode";
import { applyMatrix } from "../../runner/operations/matrices/apply.ts";
import { fitMatrix } from "../../runner/operations/matrices/fit.ts";
import { instanceNumbers, readInstance } from "../../runner/project/matrices/instances.ts";
import { resolveLocation } from "../../runner/base/locations.ts";
import { datasetLocation, type Project } from "../../runner/project/file/project.ts";
import { askForPath, askText, choose } from "../ask.ts";
import type { Services } from "./services.ts";
import type { Subject } from "../subject.ts";
import { showWarnings } from "../notify.ts";

export async function fit({ jobs, matrices }: Services, project: Project, subject: Subject): Promise<void> {
  const matrix = subject.matrix ?? (await chooseMatrix(project));
  const task = { root: project.root, title: `matrix fit ${matrix}`, matrix };
  const { instance, warnings } = await jobs.run(project, task, (context) => fitMatrix(context, { matrix }));
  showWarnings(warnings);
  await matrices.show(project, { matrix, instance });
}

export async function apply({ jobs, results }: Services, project: Project, subject: Subject): Promise<void> {
  const matrix = subject.matrix ?? (await chooseMatrix(project));
  const { instance } = await readInstance(project, matrix, subject.instance);
  const input = { path: await chooseInput(project, `${matrix}@${instance}`) };
  const folder = await askText({
    prompt: "Name a new folder for the result",
    value: unusedFolder(project, `out/${matrix}-${instance}`),
    validateInput: (text) => (text.trim() ? undefined : "Give a path in the project, or a Hadoop URL."),
  });
  const out = resolveLocation(project.root, folder.trim());
  const task = { root: project.root, title: `matrix apply ${matrix}@${instance}`, matrix };
  await jobs.run(project, task, (context) => applyMatrix(context, { matrix, instance, input, out }));
  await results.showData(project, path.basename(out), out);
}

export async function show({ matrices }: Services, project: Project, subject: Subject): Promise<void> {
  await matrices.show(project, {
    matrix: subject.matrix ?? (await chooseMatrix(project)),
    instance: subject.instance,
  });
}

export async function compare({ matrices }: Services, project: Project, subject: Subject): Promise<void> {
  const matrix = subject.matrix ?? (await chooseMatrix(project));
  const { instance } = await readInstance(project, matrix, subject.instance);
  const others = (await instanceNumbers(project, matrix)).filter((other) => other !== instance).reverse();
  const { against } = await choose(
    `Compare ${matrix}@${instance} with which instance?`,
    others.map((other) => ({ label: `${matrix}@${other}`, against: other })),
    `${matrix} has only one instance. Fit it again to have two to compare.`,
  );
  await matrices.show(project, { matrix, instance, against });
}

async function chooseMatrix({ matrices }: Project): Promise<string> {
  const items = Object.entries(matrices).map(([label, { dataset }]) => ({ label, description: dataset }));
  if (items.length === 1 && items[0]) return items[0].label;
  return (await choose("Which matrix?", items, "There is no matrix yet. Add one to featureloom.yaml.")).label;
}

async function chooseInput(project: Project, instance: string): Promise<string> {
  const browse = (canSelectFolders: boolean): Promise<string> =>
    askForPath({
      canSelectFolders,
      canSelectFiles: !canSelectFolders,
      defaultUri: vscode.Uri.file(project.root),
    });
  const { locate } = await choose<vscode.QuickPickItem & { locate: () => string | Promise<string> }>(
    `Apply ${instance} to which data?`,
    [
      ...Object.entries(project.datasets).map(([name, dataset]) => ({
        label: dataset.path ?? name,
        description: dataset.path ? `every row, as in the files of ${name}` : "the dataset",
        locate: () => (dataset.path ? datasetLocation(project, name) : `dataset://${name}`),
      })),
      { label: "Another file…", locate: () => browse(false) },
      { label: "A folder…", locate: () => browse(true) },
    ],
  );
  return locate();
}

function unusedFolder({ root }: Project, wanted: string): string {
  let folder = wanted;
  for (let copy = 2; existsSync(path.join(root, folder)); copy++) folder = `${wanted}-${copy}`;
  return folder;
}
