import { mkdir, readFile } from "node:fs/promises";
import path from "node:path";
import { glob } from "tinyglobby";
import examples from "../../examples/index.json" with { type: "json" };
import type { Format } from "../data/formats/formats.ts";
import { tableFormatOf } from "../data/table-formats.ts";
import { columnsAt, isElsewhere, type Reader } from "./first-look.ts";
import { listDataFiles } from "../data/files.ts";
import { readHead } from "../data/text/encoding.ts";
import { startsRecsysLog } from "../data/formats/recsys2021.ts";
import type { TaskName } from "../contract/learning-requests.ts";
import { UsageError } from "../base/errors.ts";
import { projectRelative, resolveLocation } from "../base/locations.ts";
import { suggest } from "../base/names.ts";
import { pick } from "../project/file/project.ts";
import { PROJECT_FILE } from "../project/file/schema.ts";
import { createFiles } from "../project/scaffolds/new-files.ts";
import {
  BLANK_PROJECT,
  draftProject,
  draftRecsysProject,
  type Draft,
  type Outcome,
  type Table,
} from "../project/scaffolds/project-file.ts";
import { installedPath } from "../base/system/installation.ts";
import type { SetupOptions } from "../spark/toolchain/cache.ts";
import { fetchListedData } from "../spark/toolchain/listed-data.ts";

export interface Example {
  name: string;
  summary: string;
  /** The file to show first. */
  open: string;
  /** The command that answers the example's question. */
  next: string;
}

export const EXAMPLES: readonly Example[] = examples;

/** The tasks that need nothing but a label, each with what its label is. */
export const PLAIN_TASKS: Record<Exclude<TaskName, "ranking">, string> = {
  binary: "True or false, or 1 or 0",
  multiclass: "One of several classes, as text or whole numbers",
  regression: "A quantity",
};

/** The outcome goes with `from`. */
export interface InitOptions extends Outcome {
  dir: string;
  example?: string;
  /** A location, `table://name`, or a JDBC URL with `#table`. A relative path starts at the current folder. */
  from?: string;
  /** Of `from`, and of the others that are not on this machine. */
  format?: Format;
  /** Further tables for features to read, named in the same way. */
  others?: string[];
}

export interface NewProject extends Pick<Example, "open" | "next"> {
  root: string;
  /** What was written, relative to the root. */
  files: string[];
  notes: string[];
}

const REMEDY = "Choose another folder.";

/** Starts a project: empty, as a copy of an example, or around the user's data. Nothing is overwritten. */
export async function initProject(options: InitOptions, setup: Reader = {}): Promise<NewProject> {
  const { example, from, label, task } = options;
  const root = path.resolve(options.dir);
  if (example !== undefined && from !== undefined)
    throw new UsageError("usage", "Start from an example or from your data, not from both.");
  if ((label ?? task) !== undefined && from === undefined)
    throw new UsageError(
      "usage",
      `A ${label === undefined ? "task" : "label"} needs data. Name the file with --from.`,
    );
  if (label?.trim() === "")
    throw new UsageError("usage", "The label is empty. Write Spark SQL, such as `y > 0`.");
  if (example !== undefined) return copyExample(root, example, setup);

  const blank: Draft = { text: BLANK_PROJECT, notes: [`Name your data and its label in ${PROJECT_FILE}.`] };
  const { text, experiment, notes } =
    from === undefined ? blank : await draftAround(root, from, options, setup);
  await createFiles(root, new Map([[PROJECT_FILE, text]]), REMEDY);
  await mkdir(path.join(root, "features"), { recursive: true });
  const next = experiment === undefined ? "featureloom new my_idea" : `featureloom evaluate ${experiment}`;
  return { root, files: [PROJECT_FILE], open: PROJECT_FILE, next, notes };
}

async function copyExample(root: string, name: string, setup: SetupOptions): Promise<NewProject> {
  const { open, next } = pick("example", Object.fromEntries(EXAMPLES.map((it) => [it.name, it])), name);
  const source = installedPath("examples", name);
  // A checkout's copy of an example holds the data that it fetched, and what it ran.
  const names = (await glob("**", { cwd: source, ignore: ["data/**", "**/__pycache__/**"] })).sort();
  const contents = names.map(async (file) => [file, await readFile(path.join(source, file))] as const);
  await createFiles(root, new Map(await Promise.all(contents)), REMEDY);
  await fetchListedData(root, setup);
  return { root, files: names, open, next, notes: [] };
}

async function draftAround(root: string, from: string, options: InitOptions, reader: Reader): Promise<Draft> {
  const locate = (given: string): string =>
    given.startsWith("jdbc:") ? given : resolveLocation(process.cwd(), given);
  const location = locate(from);
  const further = new Set(options.others?.map(locate));
  further.delete(location);
  const notes: string[] = [];
  const tableAt = async (at: string, format: Format | undefined): Promise<Table> => {
    const columns = await columnsAt(at, format, reader, notes);
    return { location: isElsewhere(at) ? at : written(root, at), format, columns };
  };
  const main = await tableAt(location, options.format);
  const names = main.columns.map(({ name }) => name);
  const unknown = options.hide?.find((name) => names.length > 0 && !names.includes(name));
  if (unknown !== undefined)
    throw new UsageError(
      "unknown-column",
      `There is no column "${unknown}" to hide. ${suggest(unknown, names)}`,
    );
  const others: Table[] = [];
  for (const other of further)
    others.push(await tableAt(other, isElsewhere(other) ? options.format : undefined));
  const draft =
    !isElsewhere(location) && (await isRecsysLog(location))
      ? draftRecsysProject(main.location, others, options)
      : draftProject(main, others, options);
  return { ...draft, notes: [...notes, ...draft.notes] };
}

function written(root: string, location: string): string {
  const relative = projectRelative(root, location);
  // A long way up is a sign that the data does not move with the project.
  return relative.startsWith("../../") ? location.replaceAll(path.sep, "/") : relative || ".";
}

async function isRecsysLog(location: string): Promise<boolean> {
  const [file] = tableFormatOf(location) ? [] : await listDataFiles(location);
  const head = file && (await readHead(file.path, 65_536));
  return startsRecsysLog(head?.bytes.toString("latin1").split("\n")[0] ?? "");
}
