import path from "node:path";
import * as vscode from "vscode";
import type { ListedExtractor } from "../../runner/operations/list.ts";
import type { Project } from "../../runner/project/file/project.ts";
import { PROJECT_FILE } from "../../runner/project/file/schema.ts";
import { lookOf } from "../lenses/state.ts";
import type { Projects } from "../projects/projects.ts";
import { withoutBackticks } from "../wording.ts";
import { openAt, type Row, treeItem } from "./row.ts";

/** The current project: its target, experiments, extractors and datasets. */
export function showProjectView(projects: Projects): vscode.Disposable {
  const markProject = async (): Promise<unknown> =>
    vscode.commands.executeCommand(
      "setContext",
      "featureloom.hasProject",
      (await projects.current()) !== undefined,
    );
  void markProject();
  return vscode.Disposable.from(
    projects.onDidChange(markProject),
    vscode.window.registerTreeDataProvider<Row>("featureloom.project", {
      onDidChangeTreeData: projects.onDidChange,
      getTreeItem: treeItem,
      getChildren: (row) => row?.children ?? topRows(projects),
    }),
  );
}

async function topRows(projects: Projects): Promise<Row[]> {
  const root = await projects.current();
  if (root === undefined) return [];
  const { project, problem, extractors } = await projects.snapshot(root);
  const rows: Row[] = [];
  if ((await projects.roots()).some((other) => other !== root)) {
    rows.push({ label: "Project", description: path.basename(root), icon: "folder", click: "chooseProject" });
  }
  const target = projects.targetName(root);
  rows.push({
    root,
    kind: "target",
    label: "Target",
    description: target,
    icon: "server-environment",
    click: "chooseTarget",
  });
  const marker = projects.marker(root);
  if (marker) rows.push({ root, label: "Marker", description: marker, icon: "tag", click: "chooseMarker" });
  if (problem) {
    const click = openAt(path.resolve(root, problem.file ?? PROJECT_FILE), problem.line);
    rows.push({ label: withoutBackticks(problem.message), icon: "error", color: "errorForeground", click });
  }
  if (!project) return rows;

  const first: Row = { root, label: "New Extractor…", icon: "add", click: "newExtractor" };
  return [
    ...rows,
    { label: "Experiments", children: experimentRows(project) },
    {
      label: "Extractors",
      children: extractors.length > 0 ? extractors.map((it) => extractorRow(root, it)) : [first],
    },
    ...(await (await import("./matrix-rows.ts")).matrixRows(project)),
    { label: "Datasets", children: datasetRows(project) },
  ];
}

function experimentRows({ root, file, document, experiments }: Project): Row[] {
  return Object.entries(experiments).map(([experiment, { label, features }]) => ({
    root,
    experiment,
    kind: "experiment",
    label: experiment,
    description: typeof label === "string" ? label : Object.keys(label).join(", "),
    tooltip: `Features: ${features.join(", ") || "none yet"}`,
    icon: "beaker",
    click: openAt(file, document.problemAtKey(["experiments", experiment], "").line),
  }));
}

function extractorRow(root: string, extractor: ListedExtractor): Row {
  const { name, kind, file, line } = extractor;
  const { text, icon, color, tooltip } = lookOf(extractor);
  return {
    root,
    extractor: name,
    kind: kind === "feature" ? "extractor" : "auxiliary",
    label: name,
    description: kind === "feature" ? text : `auxiliary, ${text}`,
    tooltip: [`${file}:${line}`, tooltip].filter(Boolean).join("\n"),
    icon,
    color,
    click: openAt(path.join(root, file), line),
  };
}

function datasetRows({ root, datasets }: Project): Row[] {
  return Object.entries(datasets).map(([dataset, { path, table, query }]) => ({
    root,
    dataset,
    kind: path === undefined ? "table" : undefined,
    label: dataset,
    description: path ?? table ?? query,
    icon: "database",
    click: "preview",
  }));
}
