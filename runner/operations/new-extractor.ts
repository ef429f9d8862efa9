import path from "node:path";
import type { ColumnDescription } from "../data/columns.ts";
import type { Dataset } from "../project/file/dataset-schema.ts";
import { UsageError } from "../base/errors.ts";
import { discoverExtractors, extractorFolders } from "../project/extractors/discover.ts";
import { parseExtractors } from "../project/extractors/parse.ts";
import { projectRelative } from "../base/locations.ts";
import { experimentNamed, pick, type Project } from "../project/file/project.ts";
import { SCAFFOLDS } from "../project/scaffolds/kinds.ts";
import { materialOf, type Material } from "../project/scaffolds/material.ts";
import { createFiles } from "../project/scaffolds/new-files.ts";
import { isIdentifier } from "../project/scaffolds/python.ts";
import { need } from "../project/scaffolds/scaffold.ts";
import { projectColumns } from "./columns.ts";

export interface NewExtractorOptions {
  /** The function's name, or `category/name`. */
  name: string;
  kind?: string;
  /** A folder under the extractors folder. */
  category?: string;
  /** Whose columns are filled in. The first experiment by default. */
  experiment?: string;
}

export interface NewExtractor {
  name: string;
  kind: string;
  /** Relative to the project. */
  file: string;
  line: number;
  notes: string[];
}

/** Names that a scaffold imports, or that would hide a package from it. */
const RESERVED = ["F", "os", "ps", "Column", "DataFrame", "Tables", "dict", "str", "featureloom", "pyspark"];

const PLACEHOLDERS: ColumnDescription[] = [
  { name: "some_number", type: "double", kind: "number" },
  { name: "some_key", type: "string", kind: "text" },
  { name: "other_key", type: "string", kind: "text" },
];

/** Why this cannot be the `name` of a new extractor. */
export function nameProblem(name: string): string | undefined {
  const parts = name.split(/[/\\]/);
  const odd = parts.find((part) => !isIdentifier(part));
  if (odd !== undefined)
    return `"${odd}" cannot be a Python name. Start with a letter, use letters, digits and _, and avoid keywords.`;
  const reserved = parts.find((part) => RESERVED.includes(part));
  return reserved && `"${reserved}" is a name that extractors import. Choose another.`;
}

export async function newExtractor(project: Project, options: NewExtractorOptions): Promise<NewExtractor> {
  const { kind = "column", category } = options;
  const scaffold = pick("kind", SCAFFOLDS, kind);
  const qualified = category ? `${category.replace(/[/\\]$/, "")}/${options.name}` : options.name;
  const problem = nameProblem(qualified);
  if (problem) throw new UsageError("bad-name", problem);
  const parts = qualified.split(/[/\\]/);
  const name = parts.at(-1) ?? qualified;

  const { material, columns, notes } = await survey(project, options.experiment);
  if (columns.some((column) => column.name.toLowerCase() === name.toLowerCase()))
    throw new UsageError("bad-name", `The dataset has a column "${name}" already. Choose another name.`);
  const source = scaffold.write(name, material);
  const defined = parseExtractors(source);
  const existing = await discoverExtractors(project);
  const twin = existing.find((other) => defined.some((own) => own.name === other.name));
  if (twin) {
    const message = `There is an extractor "${twin.name}" already. Choose another name.`;
    throw new UsageError("exists", message, { file: twin.file, line: twin.line });
  }

  const folder = need(extractorFolders(project)[0], "a folder. Name one under `extractors`");
  const file = projectRelative(project.root, `${path.join(folder, ...parts)}.py`);
  await createFiles(project.root, new Map([[file, source]]), "Choose another name or category.");
  if (scaffold.note) notes.push(scaffold.note);
  return { name, kind, file, line: defined.find((own) => own.name === name)?.line ?? 1, notes };
}

async function survey(
  project: Project,
  chosen: string | undefined,
): Promise<{ material: Material; columns: ColumnDescription[]; notes: string[] }> {
  const experiment =
    chosen === undefined ? Object.values(project.experiments)[0] : experimentNamed(project, chosen);
  const name = experiment?.dataset ?? Object.keys(project.datasets)[0] ?? "";
  const dataset = project.datasets[name];
  const tables = await projectColumns(project);
  const columns = tables.get(name);
  const placeOf = (keys: Dataset = {}): string =>
    JSON.stringify([keys.path, keys.url, keys.table, keys.query]);
  const sideTables = Object.entries(project.datasets)
    .filter(([other, keys]) => placeOf(keys) !== placeOf(dataset) && other !== experiment?.split.dataset)
    .map(([other, keys]) => ({ ...keys, name: other, columns: tables.get(other) ?? [] }));
  if (!dataset || !columns) {
    const unmatched = sideTables.map((table) => ({ ...table, columns: [] }));
    const material = materialOf(
      PLACEHOLDERS,
      { time: dataset ? dataset.time : "some_time" },
      undefined,
      unmatched,
    );
    const reason = dataset ? `The columns of "${name}" cannot be read from here` : "There is no dataset yet";
    return {
      material,
      columns: [],
      notes: [`${reason}, so the column names are placeholders. Replace them.`],
    };
  }
  return { material: materialOf(columns, { ...dataset, name }, experiment, sideTables), columns, notes: [] };
}
