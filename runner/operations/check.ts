import type { ColumnDescription } from "../data/columns.ts";
import { toFailure, type Problem } from "../base/errors.ts";
import { discoverExtractors } from "../project/extractors/discover.ts";
import { checkMatrices } from "../project/matrices/check.ts";
import { matrixNamedBy } from "../project/matrices/sources.ts";
import { extractorOf, suggest } from "../base/names.ts";
import type { KeyPath } from "../project/file/document.ts";
import { placeKey } from "../project/file/dataset-schema.ts";
import { isDuration } from "../project/file/duration.ts";
import type { Experiment } from "../project/file/experiment-schema.ts";
import { experimentNamed, type Project } from "../project/file/project.ts";
import { listsData } from "../spark/toolchain/listed-data.ts";
import { datasetColumns } from "./columns.ts";

interface Known {
  features: string[];
  auxiliaries: string[];
  /** Only datasets whose columns can be read from here. */
  columns: Map<string, ColumnDescription[]>;
}

/**
 * The mistakes in the project file that show only beside the extractors and the data. It starts no Spark and
 * runs none of the project's code. Columns are judged by a sample, so a run has the last word.
 */
export async function checkProject(project: Project): Promise<Problem[]> {
  const known = await knownExtractors(project);
  const problems: Problem[] = [];
  for (const name of Object.keys(project.datasets)) {
    problems.push(...(await checkDataset(project, name, known)));
  }
  for (const [name, experiment] of Object.entries(project.experiments)) {
    problems.push(...checkExperiment(project, name, experiment, known));
  }
  return [...problems, ...(await checkMatrices(project))];
}

/** What would be wrong with these names in an experiment's `features`. */
export async function featureFaults(
  project: Project,
  experiment: string,
  names: string[],
): Promise<string[]> {
  const [known, { dataset }] = [await knownExtractors(project), experimentNamed(project, experiment)];
  await checkDataset(project, dataset, known);
  return names.flatMap((name) =>
    matrixNamedBy(project, name) ? [] : (featureFault(name, dataset, known) ?? []),
  );
}

async function knownExtractors(project: Project): Promise<Known> {
  const extractors = await discoverExtractors(project);
  const named = (kind: string): string[] =>
    extractors.filter((extractor) => extractor.kind === kind).map(({ name }) => name);
  return { features: named("feature"), auxiliaries: named("auxiliary"), columns: new Map() };
}

async function checkDataset(project: Project, name: string, known: Known): Promise<Problem[]> {
  try {
    const columns = await datasetColumns(project, name);
    if (columns) known.columns.set(name, columns);
  } catch (error) {
    const { code, message } = toFailure(error).problem;
    // Listed data is fetched by the first run.
    const isPending = code === "engine-missing" || (code === "no-data" && listsData(project.root));
    return isPending
      ? []
      : [project.document.problemAt(["datasets", name, placeKey(project.datasets[name])], message)];
  }
  const { time, known_after: after, id = [] } = project.datasets[name] ?? {};
  const fault = (column: string): string | undefined => columnFault(column, name, known);
  return [
    ...checkNames(project, ["datasets", name, "time"], time === undefined ? [] : [time], fault),
    ...checkNames(
      project,
      ["datasets", name, "known_after"],
      after && !isDuration(after) ? [after] : [],
      fault,
    ),
    ...checkNames(project, ["datasets", name, "id"], id, fault),
  ];
}

function checkExperiment(project: Project, name: string, experiment: Experiment, known: Known): Problem[] {
  const { dataset, hide, group, query = [], per, position, features, auxiliaries = [] } = experiment;
  const check = (key: string, names: string[], fault: (name: string) => string | undefined): Problem[] =>
    checkNames(project, ["experiments", name, key], names, fault);
  return [
    ...check("hide", hide, (column) => columnFault(column, dataset, known)),
    ...check("group", group, (column) => columnFault(column, dataset, known)),
    ...check("per", per === undefined ? [] : [per], (column) => columnFault(column, dataset, known)),
    ...check("query", query, (column) => columnFault(column, dataset, known)),
    ...check("position", position === undefined ? [] : [position], (column) =>
      columnFault(column, dataset, known),
    ),
    ...check("features", features, (feature) =>
      matrixNamedBy(project, feature) ? undefined : featureFault(feature, dataset, known),
    ),
    ...Object.keys(experiment.accept).flatMap((feature) => {
      const fault = acceptFault(project, feature, dataset, known);
      const keys = ["experiments", name, "accept", feature];
      return fault === undefined ? [] : [project.document.problemAtKey(keys, fault)];
    }),
    ...check("auxiliaries", auxiliaries, (auxiliary) =>
      known.auxiliaries.includes(auxiliary)
        ? undefined
        : `There is no auxiliary "${auxiliary}". ${suggest(auxiliary, known.auxiliaries)}`,
    ),
  ];
}

function checkNames(
  { document }: Project,
  keys: KeyPath,
  names: readonly string[],
  faultOf: (name: string) => string | undefined,
): Problem[] {
  return names.flatMap((name, index) => {
    const fault = faultOf(name);
    return fault === undefined ? [] : [document.problemAt([...keys, index], fault)];
  });
}

function columnFault(name: string, dataset: string, known: Known): string | undefined {
  const columns = known.columns.get(dataset)?.map((column) => column.name);
  return !columns || hasColumn(columns, name)
    ? undefined
    : `The dataset "${dataset}" has no column "${name}". ${suggest(name, columns)}`;
}

function featureFault(name: string, dataset: string, known: Known): string | undefined {
  if (known.auxiliaries.includes(name))
    return `"${name}" is an auxiliary. List an extractor that reads it instead.`;
  const described = known.columns.get(dataset);
  if (!described) return undefined;
  const columns = described.map((column) => column.name);
  const slots = described.flatMap(({ name: vector, slots = [] }) =>
    slots.flatMap((slot) => [slot, `${vector}.${slot}`]),
  );
  if (hasColumn(columns, name)) {
    return known.features.includes(name)
      ? `"${name}" is both an extractor and a column of the dataset. Rename the extractor.`
      : undefined;
  }
  const [extractor = name] = name.split(".");
  const outputs = known.features.map((feature) => feature + name.slice(extractor.length));
  return known.features.includes(extractor) || slots.includes(name)
    ? undefined
    : `"${name}" is neither an extractor nor a column. ${suggest(name, [...outputs, ...columns, ...slots])}`;
}

function acceptFault(project: Project, name: string, dataset: string, known: Known): string | undefined {
  if (known.auxiliaries.includes(name))
    return `"${name}" is an auxiliary. Accept the extractor that reads it instead.`;
  const columns = known.columns.get(dataset)?.map((column) => column.name);
  if (!columns || hasColumn(columns, name) || known.features.includes(name)) return undefined;
  if (matrixNamedBy(project, name)) return undefined;
  const names = [...known.features, ...Object.keys(project.matrices), ...columns];
  return `"${name}" is no extractor, matrix or column, so it accepts nothing. ${suggest(extractorOf(name), names)}`;
}

/** Spark ignores letter case in column names. */
function hasColumn(columns: readonly string[], name: string): boolean {
  return columns.some((column) => column.toLowerCase() === name.toLowerCase());
}
