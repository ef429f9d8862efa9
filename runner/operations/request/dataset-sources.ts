// Turns the project's datasets into what Spark reads. Local files that it cannot read are converted once.
import type { Imported } from "../../data/conversion.ts";
import { layoutOf } from "../../data/formats/formats.ts";
import { fieldsOf, oneOfEachSchema } from "../../data/parquet/agreement.ts";
import { durationUnits } from "../../data/parquet/durations.ts";
import { partAt } from "../../data/parquet/parts.ts";
import { withSpellings, type TrainedColumn } from "../../data/spellings.ts";
import { typeName } from "../../data/values/types.ts";
import type { DatasetSource, Scope } from "../../contract/requests.ts";
import { Cancelled, Failure } from "../../base/errors.ts";
import { placeKey, readingOptions } from "../../project/file/dataset-schema.ts";
import { datasetLocation, pick, type Project } from "../../project/file/project.ts";
import { aboutCopy, isCopied, makeCopy, markAsUsed } from "../../project/sources/copies.ts";
import type { Inspected, Like, LocatedDataset } from "../../project/sources/source.ts";
import { datasetLocations } from "../../project/sources/places.ts";
import { kindOf, SOURCES } from "../../project/sources/sources.ts";
import { clicksSpecOf } from "./clicks.ts";
import { checkDataset, localFolders } from "../../spark/targets/checks.ts";
import type { Context } from "../context.ts";

/** A separate test set is read like its training set. */
export function likeOf(
  { dataset, split }: { dataset: string; split?: { dataset?: string | null } },
  name: string,
): string | undefined {
  return name === split?.dataset && name !== dataset ? dataset : undefined;
}

/** Never fails: a dataset that cannot be read matters only to a run that reads it, which `prepareDataset` tells. */
export async function locateDataset(project: Project, name: string, like?: Like): Promise<LocatedDataset> {
  try {
    return await inspect(project, name, like);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return { source: unread(project, name, ""), fingerprint: "unreadable" };
  }
}

/** The dataset, ready for Spark. */
export async function prepareDataset(context: Context, name: string, like?: Like): Promise<DatasetSource> {
  const { project, onEvent } = context;
  try {
    await checkDataset(project, name, localFolders);
    const { source, parts, notes, misfits } = await imported(context, name, like);
    if (parts.length > 1) await durationUnits(parts);
    for (const note of notes.filter((text) => text.startsWith("Kept "))) {
      onEvent?.({ type: "warning", code: "column-type", message: `${name}: ${note}` });
    }
    // Every column of a test set is stored with the rows, whether or not a feature reads it.
    const [misfit] = typeof like === "string" ? Object.values(misfits) : [];
    if (misfit) throw new Failure("column-type", misfit);
    return { ...source, misfits };
  } catch (error) {
    if (!(error instanceof Failure) || error instanceof Cancelled || error.problem.file) throw error;
    const { file, line } = project.document.problemAt(
      ["datasets", name, placeKey(project.datasets[name])],
      error.message,
    );
    throw new Failure(error.problem.code, error.message, { file, line });
  }
}

/** For a driver that cannot ask for an import later. One that cannot be read matters only if it is used. */
export async function prepareEveryDataset(
  context: Context,
  { datasets, rows }: Scope,
  names = Object.keys(datasets),
): Promise<Scope["datasets"]> {
  const prepared = { ...datasets };
  for (const name of names.filter((name) => datasets[name]?.paths === null)) {
    try {
      prepared[name] = await prepareDataset(context, name, likeOf(rows, name));
    } catch (error) {
      if (!(error instanceof Failure) || error instanceof Cancelled) throw error;
      context.onLog?.(`${name}: ${error.message}\n`);
    }
  }
  return prepared;
}

/** A training set's columns, as later files must have them. Of a remote one, only what it declares is known. */
export async function trainedColumns(context: Context, name: string): Promise<TrainedColumn[]> {
  const { source, copy, parts, spellings } = await imported(context, name, undefined);
  const stored = copy ? [await partAt(copy)] : oneOfEachSchema(parts);
  const fields = (await Promise.all(stored.map(fieldsOf))).flat();
  const columns = [
    ...Object.entries(source.columns ?? {}).map(([name, type]) => ({ name, type })),
    ...fields.map(({ name, type }) => ({ name, type: typeName(type) })),
  ];
  return withSpellings(columns, { ...spellings, ...(await durationUnits(parts)) });
}

async function imported(context: Context, name: string, like: Like): Promise<Inspected & Imported> {
  const found = await inspect(context.project, name, like);
  const { source, copy } = found;
  if (copy !== undefined && source.paths === null) {
    context.onEvent?.({ type: "progress", message: `Importing ${name}` });
    const trained = typeof like === "string" ? await trainedColumns(context, like) : like;
    const options = { ...readingOptions(pick("dataset", context.project.datasets, name)), like: trained };
    // A test set that is a part of training's own file shares its copy, which has just been made.
    const made = isCopied(copy) ? undefined : await makeCopy(source.origin, options, copy, context.signal);
    for (const note of made?.notes ?? []) context.onLog?.(`${name}: ${note}\n`);
  }
  if (copy !== undefined) await markAsUsed(copy);
  return { ...found, ...(await aboutCopy(copy)), source: copy ? { ...source, paths: [copy] } : source };
}

function inspect(project: Project, name: string, like: Like): Promise<Inspected> {
  const origin = datasetLocation(project, name);
  const source = unread(project, name, origin);
  const training = typeof like === "string" ? () => inspect(project, like, undefined) : undefined;
  const { version, options } = pick("dataset", project.datasets, name);
  if (source.kind !== "table" && (version ?? options) !== undefined) {
    const key = version === undefined ? "options" : "version";
    const message = `\`${key}\` is for a table. If ${origin} is one, set its \`format\`. Otherwise remove the key.`;
    return Promise.reject(new Failure("bad-option", message));
  }
  return SOURCES[source.kind].inspect(project, name, source, { like, training });
}

function unread(project: Project, name: string, origin: string): DatasetSource {
  const dataset = pick("dataset", project.datasets, name);
  const { where, time, id } = dataset;
  return {
    kind: kindOf(dataset, origin),
    paths: null,
    basePath: null,
    origin,
    hasTwin: datasetLocations(project).filter(({ location }) => location === origin).length > 1,
    format: "parquet",
    table: null,
    options: {},
    columns: null,
    misfits: {},
    where: where ?? null,
    reads: datasetsNamedIn(where ?? "", Object.keys(project.datasets)),
    time: time ?? null,
    knownAfter: dataset.known_after ?? null,
    knownAhead: dataset.known_ahead ?? null,
    id: id ?? layoutOf(dataset)?.id ?? [],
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
