import { listDataFiles } from "../../data/files.ts";
import { detectFormat } from "../../data/format.ts";
import type { Training } from "../../driver/model-results.ts";
import type { DatasetSource } from "../../driver/requests.ts";
import { Cancelled, Failure } from "../../errors.ts";
import type { Dataset } from "../../project/dataset-schema.ts";
import { isRemote } from "../../project/locations.ts";
import { datasetColumns } from "../columns.ts";
import type { Context } from "../context.ts";
import { prepareDataset } from "./dataset-sources.ts";

const NAME = "input";

/** New rows, read the way the model's dataset was. `where` does not apply, and the outcomes may be missing. */
export async function prepareInput(
  context: Context,
  location: string,
  { format, separator, header, columns, encoding, nulls }: Dataset,
  trained: Training["columns"],
): Promise<DatasetSource> {
  // Scoring Parquet with a model that learned from CSV is usual, so a format is assumed only where it must be.
  const assumed = format === "recsys2021" || isRemote(location) ? format : undefined;
  const dataset = { path: location, format: assumed, separator, header, encoding, nulls };
  const reading = (declared: Dataset["columns"]): Context => ({
    ...context,
    project: { ...context.project, datasets: { [NAME]: { ...dataset, columns: declared } } },
  });
  try {
    if (isRemote(location)) return await prepareDataset(reading(columns), NAME);
    const isText = ["csv", "json"].includes(await detectFormat(await listDataFiles(location), assumed));
    const found = isText ? await datasetColumns(reading(undefined).project, NAME) : undefined;
    const names = found?.map(({ name }) => name);
    return await prepareDataset(reading(names && declare(names, columns, trained)), NAME);
  } catch (error) {
    // The project file is not to blame.
    throw error instanceof Failure && !(error instanceof Cancelled)
      ? new Failure(error.problem.code, error.message)
      : error;
  }
}

/** What was text in training stays text, even if these files hold only digits there. */
function declare(
  found: string[],
  declared: Dataset["columns"] = {},
  trained: Training["columns"],
): Dataset["columns"] {
  const hasHeader = trained.some(({ name }) => found.includes(name));
  if (hasHeader) {
    const present = trained.filter(
      ({ name, type }) => found.includes(name) && (type === "string" || name in declared),
    );
    return Object.fromEntries(present.map(({ name, type }) => [name, type]));
  }
  const inOrder = trained.filter(({ masked }) => found.length === trained.length || !masked);
  const isPositional = Object.keys(declared).length === trained.length && inOrder.length === found.length;
  return isPositional ? Object.fromEntries(inOrder.map(({ name, type }) => [name, type])) : undefined;
}
