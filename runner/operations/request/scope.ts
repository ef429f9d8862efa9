import path from "node:path";
import type { RowsSpec, Scope } from "../../contract/requests.ts";
import { discoverExtractors, extractorFolders, type Extractor } from "../../project/extractors/discover.ts";
import { matricesOf, matrixSettings } from "../../project/matrices/sources.ts";
import { suggest } from "../../base/names.ts";
import { placeKey, type Dataset } from "../../project/file/dataset-schema.ts";
import type { KeyPath } from "../../project/file/document.ts";
import type { Experiment } from "../../project/file/experiment-schema.ts";
import { listsOf } from "../../project/file/lists.ts";
import { projectRelative } from "../../base/locations.ts";
import { experimentNamed, usageError, type Project } from "../../project/file/project.ts";
import { CLICK_OUTCOMES } from "./clicks.ts";
import { likeOf, locateDataset } from "./dataset-sources.ts";
import { settingsOf } from "./settings.ts";

const DEFAULT_TEST_FRACTION = 0.2;

export interface ScopeOptions {
  /** Features that the run needs beside the experiment's own. */
  add?: readonly string[];
  force?: boolean;
  /** The project's extractors, if the caller has found them already. */
  extractors?: Extractor[];
  /** The project whose extractors and matrices to use, if not this one's. */
  code?: Project;
}

/** Resolves one experiment for the driver. It only reads, and starts nothing. `ask` fills in `run`. */
export async function scopeOf(project: Project, name: string, options: ScopeOptions = {}): Promise<Scope> {
  const experiment = experimentNamed(project, name);
  const { code = project } = options;
  const extractors = options.extractors ?? (await discoverExtractors(code));
  const datasets = new Map(
    await Promise.all(
      Object.keys(project.datasets).map(
        async (key) => [key, await locateDataset(project, key, likeOf(experiment, key))] as const,
      ),
    ),
  );
  const parts = {
    importRoots: importRoots(code),
    extractors,
    rows: { ...rowsOf(experiment, project.datasets[experiment.dataset]), sample: project.sample ?? null },
    features: [...new Set([...experiment.features, ...(options.add ?? [])])],
    auxiliaries: auxiliariesOf(project, name, extractors),
    accept: experiment.accept,
  };
  const sources = Object.fromEntries([...datasets].map(([key, { source }]) => [key, source]));
  const matrices = await matricesOf(code, { ...parts, root: project.root, datasets: sources });
  return {
    ...parts,
    root: project.root,
    store: project.store,
    run: "",
    datasets: sources,
    matrices,
    settings: { ...(await settingsOf(project, parts, datasets)), ...matrixSettings(matrices) },
    lines: linesOf(project, name),
    force: options.force ?? false,
  };
}

/** The project's root, each extractors folder, and the folders between: any may be a source root. */
export function importRoots(project: Project): string[] {
  const roots = extractorFolders(project).flatMap((folder) => {
    const steps = projectRelative(project.root, folder).split("/");
    const above = steps.map((_, depth) => path.posix.join(...steps.slice(0, depth + 1)));
    return steps[0] === ".." ? above.slice(-2) : above;
  });
  return [...new Set([".", ...roots])];
}

function rowsOf(experiment: Experiment, source: Dataset | undefined): Omit<RowsSpec, "sample"> {
  const { dataset, task, label, weight, hide, split, seed } = experiment;
  const labels =
    typeof label === "string"
      ? [{ name: "label", sql: label, column: "_label" }]
      : Object.entries(label).map(([name, sql]) => ({ name, sql, column: `_label_${name}` }));
  const { where = null, dataset: testSet = null, holdout = null, gap = null, backtest = null } = split;
  const fraction = where === null && testSet === null ? (split.fraction ?? DEFAULT_TEST_FRACTION) : null;
  return {
    dataset,
    task,
    labels,
    weight: weight ?? null,
    hide: source?.clicks ? [...hide, ...CLICK_OUTCOMES] : hide,
    split: { where, dataset: testSet, fraction, holdout, gap, backtest },
    ...listsOf(experiment, source),
    seed,
  };
}

function auxiliariesOf(project: Project, name: string, extractors: Extractor[]): string[] {
  const known = extractors.filter(({ kind }) => kind === "auxiliary").map((auxiliary) => auxiliary.name);
  const listed = experimentNamed(project, name).auxiliaries ?? [...new Set(known)].sort();
  for (const [index, auxiliary] of listed.entries()) {
    if (known.includes(auxiliary)) continue;
    const message = `There is no auxiliary "${auxiliary}". ${suggest(auxiliary, known)}`;
    throw usageError(project.document.problemAt(["experiments", name, "auxiliaries", index], message));
  }
  return listed;
}

function linesOf(project: Project, name: string): Scope["lines"] {
  const experiment = experimentNamed(project, name);
  const places: [string, KeyPath][] = [
    ...Object.keys(experiment).map((key): [string, KeyPath] => [key, ["experiments", name, key]]),
    ...experiment.features.map((feature, index): [string, KeyPath] => [
      `features.${feature}`,
      ["experiments", name, "features", index],
    ]),
    ...Object.entries(project.datasets).flatMap(([dataset, keys]) =>
      [...Object.keys(keys), "id", "path"].map((key): [string, KeyPath] => [
        `datasets.${dataset}.${key}`,
        ["datasets", dataset, key === "path" ? placeKey(keys) : key],
      ]),
    ),
  ];
  return Object.fromEntries(
    places.map(([key, keys]) => [key, project.document.problemAt(keys, "").line ?? 1]),
  );
}
