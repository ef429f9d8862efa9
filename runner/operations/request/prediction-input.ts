import { listDataFiles } from "../../data/files.ts";
import { detectFormat } from "../../data/detect-format.ts";
import { layoutOf, type Format } from "../../data/formats/formats.ts";
import { withSpellings, type Spellings } from "../../data/spellings.ts";
import type { Training } from "../../contract/model-results.ts";
import type { DatasetSource } from "../../contract/requests.ts";
import { Cancelled, Failure } from "../../base/errors.ts";
import type { Dataset } from "../../project/file/dataset-schema.ts";
import { datasetLocation, type Project } from "../../project/file/project.ts";
import { datasetAt, namedDataset } from "../../project/sources/places.ts";
import { kindOf } from "../../project/sources/sources.ts";
import { isInside, isRemote, namesNoFiles } from "../../base/locations.ts";
import { datasetColumns } from "../columns.ts";
import type { Context } from "../context.ts";
import { prepareDataset, trainedColumns } from "./dataset-sources.ts";

const NAME = "input";

/** How a training set's files write their values today. Nothing is known of files that are gone. */
export async function spellingsOf(context: Context, dataset: string): Promise<Spellings> {
  const columns = await trainedColumns(context, dataset).catch((error: unknown) => {
    if (!(error instanceof Failure) || error instanceof Cancelled) throw error;
    return [];
  });
  return Object.fromEntries(
    columns.flatMap(({ name, spelling }) => (spelling ? [[name, spelling] as const] : [])),
  );
}

/** Where new rows are. Like a Hadoop URL, `location` may be `table://name`, or `dataset://name` for one of the project. */
export interface InputPlace {
  location: string;
  format?: Format;
}

export function holdsInput(project: Project, out: string, input: string): boolean {
  const own = namedDataset(input);
  const location = own === undefined ? input : datasetLocation(project, own);
  return isRemote(out) || isRemote(location)
    ? `${location}/`.startsWith(out.replace(/\/*$/, "/"))
    : isInside(out, location);
}

/** New rows, read the way the model's dataset was. Its `where` does not apply, and the outcomes may be missing. */
export async function prepareInput(
  context: Context,
  given: InputPlace,
  { format, separator, header, columns, encoding, nulls }: Dataset,
  trained: Training["columns"],
  spellings: Spellings,
): Promise<DatasetSource> {
  const own = namedDataset(given.location);
  if (own !== undefined) return prepareDataset(context, own, withSpellings(trained, spellings));
  const { location } = given;
  // Scoring Parquet with a model that learned from CSV is usual, so a format is assumed only where it must be.
  const isAssumed = layoutOf({ format }) !== undefined || (isRemote(location) && format !== "jdbc");
  const isLoneParquet = location.endsWith(".parquet") && layoutOf({ format }) === undefined;
  const assumed =
    given.format ?? (isAssumed && !namesNoFiles(location) && !isLoneParquet ? format : undefined);
  const dataset = { ...datasetAt(location), format: assumed, separator, header, encoding, nulls };
  const reading = (declared: Dataset["columns"]): Context => ({
    ...context,
    project: { ...context.project, datasets: { [NAME]: { ...dataset, columns: declared } } },
  });
  try {
    const kind = kindOf(dataset, location);
    if (kind !== "files") return await prepareDataset(reading(kind === "url" ? columns : undefined), NAME);
    const isText = ["csv", "json"].includes(await detectFormat(await listDataFiles(location), assumed));
    const found = isText ? await datasetColumns(reading(undefined).project, NAME) : undefined;
    const names = found?.map(({ name }) => name);
    return await prepareDataset(
      reading(names && declare(names, columns, trained)),
      NAME,
      withSpellings(trained, spellings),
    );
  } catch (error) {
    // The project file is not to blame.
    throw error instanceof Failure && !(error instanceof Cancelled)
      ? new Failure(error.problem.code, error.message)
      : error;
  }
}

/** What the dataset declares, for those columns that these files have. */
function declare(
  found: string[],
  declared: Dataset["columns"] = {},
  trained: Training["columns"],
): Dataset["columns"] {
  const hasHeader = trained.some(({ name }) => found.includes(name));
  if (hasHeader) {
    const present = trained.filter(({ name }) => found.includes(name) && name in declared);
    return Object.fromEntries(present.map(({ name, type }) => [name, type]));
  }
  const inOrder = trained.filter(({ masked }) => found.length === trained.length || !masked);
  const isPositional = Object.keys(declared).length === trained.length && inOrder.length === found.length;
  return isPositional ? Object.fromEntries(inOrder.map(({ name, type }) => [name, type])) : undefined;
}
