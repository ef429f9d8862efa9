import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import path from "node:path";
import { UsageError, type Problem } from "../../base/errors.ts";
import { suggest } from "../../base/names.ts";
import type { KeyPath, ProjectDocument } from "./document.ts";
import type { Experiment } from "./experiment-schema.ts";
import { isRemote, resolveLocation, withSmallDrive } from "../../base/locations.ts";
import { parseProjectText } from "./parse.ts";
import { readerOptions, serverOf, type ReaderOptions } from "./reader-options.ts";
import { PROJECT_FILE, type ProjectFile } from "./schema.ts";
import { isSecretName } from "./secrets.ts";
import { targetSchema, type TargetConfig } from "./target-schema.ts";
import { builtInVariables, fillTemplate, TemplateError, variablesIn } from "./variables.ts";

export const USUAL_SAMPLE = 100_000;
const DEFAULT_STORE = ".featureloom";
const CLUSTER_STORE = "hdfs:///user/%(USER)s/featureloom";

/** What the command line or the editor chooses on top of the project file. */
export interface Overrides {
  target?: string;
  marker?: string;
  templateVars?: Record<string, string>;
  sample?: number;
}

/** The project file with one target chosen. `vars` holds every variable, the built-in ones too. */
export interface Project extends ProjectFile {
  root: string;
  file: string;
  document: ProjectDocument;
  target: TargetConfig & { name: string };
  /** Where the driver keeps entries: a folder or a Hadoop URL. */
  store: string;
  /** Where the runner keeps run records and imported files: the store, unless that is remote. */
  localStore: string;
  /** Experiments use only a sample of their rows: this share or, from 1 up, about this many. */
  sample?: number;
  /** Where one request reads or writes beside the datasets and the store. It may need further connectors. */
  visits?: { location: string; format?: string }[];
}

/** The nearest folder, from `start` upward, that holds a project file. */
export function findProjectRoot(start: string): string | undefined {
  const folder = withSmallDrive(path.resolve(start));
  if (existsSync(path.join(folder, PROJECT_FILE))) return folder;
  return path.dirname(folder) === folder ? undefined : findProjectRoot(path.dirname(folder));
}

export async function openProject(start: string, overrides: Overrides = {}): Promise<Project> {
  const { root, text } = await readProjectText(start);
  return projectFromText(root, text, overrides);
}

export async function readProjectText(start: string): Promise<{ root: string; text: string }> {
  const root = existsSync(start) ? findProjectRoot(start) : undefined;
  if (root === undefined) {
    const remedy = "Start a project with `featureloom init`, or name one with --project.";
    throw new UsageError(
      "no-project",
      `There is no ${PROJECT_FILE} in or above ${path.resolve(start)}. ${remedy}`,
    );
  }
  return { root, text: decodeText(await readFile(path.join(root, PROJECT_FILE))) };
}

export function projectFromText(root: string, text: string, overrides: Overrides = {}): Project {
  const parsed = parseProjectText(text);
  if (!parsed.ok) throw usageError(parsed.problems[0]);
  const { config, document } = parsed;
  const marker: Record<string, string> = overrides.marker === undefined ? {} : { marker: overrides.marker };
  const vars = { ...builtInVariables(), ...config.vars, ...marker, ...overrides.templateVars };
  const targets = { local: targetSchema.parse({ type: "local" }), ...config.targets };
  const read = { ...config, root, file: path.join(root, PROJECT_FILE), document, vars, targets };
  return withTarget({ ...read, sample: overrides.sample }, overrides.target ?? "local");
}

/** The project with the target of that name chosen. */
export function withTarget(project: Omit<Project, "target" | "store" | "localStore">, name: string): Project {
  const own = withVariables(project, name, pick("target", project.targets, name));
  const target = { ...own, name, environment: { ...own.environment, ...datasetSecrets(project) } };
  const usualStore = target.type === "yarn" ? CLUSTER_STORE : DEFAULT_STORE;
  const store = resolvePath(project, target.store ?? usualStore, ["targets", name, "store"]);
  return {
    ...project,
    target,
    store,
    localStore: isRemote(store) ? path.join(project.root, DEFAULT_STORE) : store,
  };
}

/** Fills in the variables of a path that stands at `keys` in the project file, and makes it absolute. */
export function resolvePath(
  project: Pick<Project, "root" | "vars" | "document">,
  template: string,
  keys: KeyPath,
): string {
  return resolveLocation(project.root, fillAt(project, template, keys));
}

/** Where a dataset is: an absolute path or glob, a Hadoop URL, `table://name` or `database://…`. */
export function datasetLocation(project: Project, name: string): string {
  const { path: written, table, url, query } = pick("dataset", project.datasets, name);
  if (written !== undefined) return resolvePath(project, written, ["datasets", name, "path"]);
  const keys = ["datasets", name, table ? "table" : "query"];
  const secret = variablesIn(query ?? "").find(isSecretName);
  if (secret !== undefined) {
    const message = `A query is kept in records and bundles, so it cannot hold ${secret}. Move that into a view of the database, or rename the variable if it is no secret.`;
    throw usageError(project.document.problemAt(keys, message));
  }
  const what = fillIfNamed(project, table ?? query ?? "", keys);
  if (url === undefined) return `table://${what}`;
  return `database://${serverOf(fillIfNamed(project, url, ["datasets", name, "url"]))}#${what}`;
}

export function datasetOptions(
  project: Pick<Project, "vars" | "document" | "datasets">,
  name: string,
): ReaderOptions {
  const fill = (value: string, keys: KeyPath): string =>
    fillIfNamed(project, value, ["datasets", name, ...keys]);
  return readerOptions(name, pick("dataset", project.datasets, name), fill);
}

function datasetSecrets(project: Pick<Project, "vars" | "document" | "datasets">): Record<string, string> {
  const secrets = Object.keys(project.datasets).flatMap((name) => {
    try {
      return Object.values(datasetOptions(project, name).secret);
    } catch (error) {
      // A variable that is missing matters only to a run that reads this dataset, and that run reports it.
      if (error instanceof UsageError) return [];
      throw error;
    }
  });
  return Object.fromEntries(secrets.map(({ variable, value }) => [variable, value]));
}

function fillIfNamed(project: Pick<Project, "vars" | "document">, value: string, keys: KeyPath): string {
  return variablesIn(value).length > 0 ? fillAt(project, value, keys) : value;
}

function withVariables(
  project: Pick<Project, "vars" | "document">,
  name: string,
  target: TargetConfig,
): TargetConfig {
  const fill = (value: string, ...keys: KeyPath): string =>
    fillIfNamed(project, value, ["targets", name, ...keys]);
  const filled = (key: "spark_conf" | "environment"): Record<string, string> =>
    Object.fromEntries(Object.entries(target[key]).map(([entry, value]) => [entry, fill(value, key, entry)]));
  return {
    ...target,
    spark_conf: filled("spark_conf"),
    environment: filled("environment"),
    spark_args: target.spark_args.map((word) => fill(word, "spark_args")),
    ...(target.url && { url: fill(target.url, "url") }),
    ...(target.token && { token: fill(target.token, "token") }),
  };
}

export function fillAt(project: Pick<Project, "vars" | "document">, template: string, keys: KeyPath): string {
  try {
    return fillTemplate(template, project.vars, process.env);
  } catch (error) {
    throw error instanceof TemplateError
      ? usageError(project.document.problemAt(keys, error.message))
      : error;
  }
}

export function experimentNamed(project: Project, name: string): Experiment {
  return pick("experiment", project.experiments, name);
}

/** The thing of that name, or an error that suggests the nearest. */
export function pick<T>(what: string, known: Record<string, T>, name: string): T {
  const found = Object.hasOwn(known, name) ? known[name] : undefined;
  if (found !== undefined) return found;
  throw new UsageError(
    `unknown-${what}`,
    `There is no ${what} "${name}". ${suggest(name, Object.keys(known))}`,
  );
}

export function usageError({ code, message, ...location }: Problem): UsageError {
  return new UsageError(code, message, location);
}

/** Windows editors save UTF-16 and byte-order marks; the decoder drops the mark. */
export function decodeText(bytes: Buffer): string {
  if (bytes[0] === 0xff || bytes[1] === 0) return new TextDecoder("utf-16le").decode(bytes);
  if (bytes[0] === 0xfe || bytes[0] === 0) return new TextDecoder("utf-16be").decode(bytes);
  return new TextDecoder().decode(bytes);
}

/** The reverse of `decodeText`, in the encoding of the file that was read. */
export function encodeLike(original: Buffer, text: string): Buffer {
  const hasMark = [0xef, 0xfe, 0xff].includes(original[0] ?? 0);
  const marked = hasMark ? `\uFEFF${text}` : text;
  if (original[0] === 0xff || original[1] === 0) return Buffer.from(marked, "utf16le");
  if (original[0] === 0xfe || original[0] === 0) return Buffer.from(marked, "utf16le").swap16();
  return Buffer.from(marked);
}
