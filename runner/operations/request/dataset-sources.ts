// Turns the project's datasets into what Spark reads. Local text is converted to Parquet once.
import { existsSync } from "node:fs";
import { mkdir } from "node:fs/promises";
import path from "node:path";
import * as z from "zod";
import { listDataFiles, type DataFile } from "../../data/files.ts";
import { detectFormat } from "../../data/format.ts";
import { partitionColumns } from "../../data/parquet/partitions.ts";
import type { DatasetSource, Scope } from "../../driver/requests.ts";
import { Cancelled, Failure } from "../../errors.ts";
import { readingOptions } from "../../project/dataset-schema.ts";
import { isRemote } from "../../project/locations.ts";
import { datasetLocation, pick, type Project } from "../../project/project.ts";
import { readJson, writeJson } from "../../store/files.ts";
import { digestOf } from "../../store/fingerprints.ts";
import { VERSION } from "../../system/version.ts";
import { clicksSpecOf } from "./clicks.ts";
import { checkDataset, localFolders } from "../../targets/checks.ts";
import type { Context } from "../context.ts";
import { remoteReading, UNITED_BY_NAME } from "./remote-datasets.ts";

const RECSYS_ID = ["tweet_id", "engaging_user_id"];
const importNotesSchema = z.object({ format: z.literal(1), notes: z.array(z.string()) });

export interface LocatedDataset {
  source: DatasetSource;
  fingerprint: string;
  /** Where a text dataset's Parquet copy is, or will be. */
  copy?: string;
}

/** Never fails: a dataset that cannot be read matters only to a run that reads it, which `prepareDataset` tells. */
export async function locateDataset(project: Project, name: string): Promise<LocatedDataset> {
  try {
    return await inspect(project, name);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return { source: unread(project, name, ""), fingerprint: "unreadable" };
  }
}

/** The dataset, ready for Spark. */
export async function prepareDataset(context: Context, name: string): Promise<DatasetSource> {
  const { project, onEvent } = context;
  try {
    await checkDataset(project, name, localFolders);
    const { source, copy } = await inspect(project, name);
    if (copy === undefined) return source;
    if (source.paths === null) await convert(context, name, source.origin, copy);
    const notes = (await readJson(`${copy}.json`, importNotesSchema))?.notes ?? [];
    for (const note of notes.filter((text) => text.startsWith("Kept "))) {
      onEvent?.({ type: "warning", code: "column-type", message: `${name}: ${note}` });
    }
    return { ...source, paths: [copy] };
  } catch (error) {
    if (!(error instanceof Failure) || error instanceof Cancelled || error.problem.file) throw error;
    const { file, line } = project.document.problemAt(["datasets", name, "path"], error.message);
    throw new Failure(error.problem.code, error.message, { file, line });
  }
}

/** For a driver that cannot ask for an import later. One that cannot be read matters only if it is used. */
export async function prepareEveryDataset(context: Context, { datasets }: Scope): Promise<Scope["datasets"]> {
  const prepared = { ...datasets };
  for (const name of Object.keys(datasets).filter((name) => datasets[name]?.paths === null)) {
    try {
      prepared[name] = await prepareDataset(context, name);
    } catch (error) {
      if (!(error instanceof Failure) || error instanceof Cancelled) throw error;
      context.onLog?.(`${name}: ${error.message}\n`);
    }
  }
  return prepared;
}

async function convert(context: Context, name: string, origin: string, copy: string): Promise<void> {
  context.onEvent?.({ type: "progress", message: `Importing ${name}` });
  // DuckDB is loaded only when there is text to convert.
  const { importDataset } = await import("../../data/import.ts");
  const options = readingOptions(pick("dataset", context.project.datasets, name));
  await mkdir(path.dirname(copy), { recursive: true });
  const { notes } = await importDataset(await listDataFiles(origin), options, copy, context.signal);
  await writeJson(`${copy}.json`, { format: 1, notes });
  for (const note of notes) context.onLog?.(`${name}: ${note}\n`);
}

async function inspect(project: Project, name: string): Promise<LocatedDataset> {
  const dataset = pick("dataset", project.datasets, name);
  const origin = datasetLocation(project, name);
  const source = unread(project, name, origin);
  if (isRemote(origin)) {
    const remote = { ...source, ...remoteReading(origin, dataset), paths: [origin], remote: true };
    return { source: remote, fingerprint: digestOf(remote) };
  }
  const files = await listDataFiles(origin);
  const content = digestOf([VERSION, readingOptions(dataset), files]);
  const fingerprint = digestOf([content, source]);
  if ((await detectFormat(files, dataset.format)) === "parquet") {
    const paths = files.map((file) => file.path);
    const options = files.length > 1 ? UNITED_BY_NAME : {};
    const partitions = { basePath: partitionRoot(files), columns: textPartitions(files) };
    return { source: { ...source, paths, options, ...partitions }, fingerprint };
  }
  const copy = path.join(project.localStore, "imports", `${content}.parquet`);
  return { source: { ...source, paths: existsSync(copy) ? [copy] : null }, fingerprint, copy };
}

function unread(project: Project, name: string, origin: string): DatasetSource {
  const dataset = pick("dataset", project.datasets, name);
  const { where, time, id, format } = dataset;
  return {
    paths: null,
    basePath: null,
    remote: false,
    origin,
    format: "parquet",
    options: {},
    columns: null,
    where: where ?? null,
    reads: datasetsNamedIn(where ?? "", Object.keys(project.datasets)),
    time: time ?? null,
    id: id ?? (format === "recsys2021" ? RECSYS_ID : []),
    clicks: clicksSpecOf(dataset),
  };
}

/** Only a subquery can name a table, so a column that shares a dataset's name is not mistaken for it. */
function datasetsNamedIn(sql: string, datasets: string[]): string[] {
  const code = sql.replace(/'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"/g, "");
  const tables = code.matchAll(
    /(?:\b(?:from|join|table)\b|(?<=\bfrom\b[^()]*),)\s*(?:`([^`]+)`|([\p{L}\p{N}_]+))/giu,
  );
  const named = new Set([...tables].map((match) => (match[1] ?? match[2] ?? "").toLowerCase()));
  return datasets.filter((name) => named.has(name.toLowerCase()));
}

/** Spark would take the folder `id=007` for the number 7. */
function textPartitions(files: DataFile[]): DatasetSource["columns"] {
  const texts = partitionColumns(files, []).filter(({ type }) => type === "VARCHAR");
  return texts.length > 0 ? Object.fromEntries(texts.map(({ name }) => [name, "string"])) : null;
}

function partitionRoot(files: DataFile[]): string | null {
  const file = files.find(({ partition }) => partition);
  if (!file) return null;
  const depth = Object.keys(file.partition ?? {}).length;
  return path.resolve(path.dirname(file.path), ...Array<string>(depth).fill(".."));
}
