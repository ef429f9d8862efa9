import { NeedsSpark } from "../data/formats/formats.ts";
import type { ColumnDescription } from "../data/columns.ts";
import { datasetLocation, pick, type Project } from "../project/file/project.ts";
import { seenColumns } from "../project/sources/remembered.ts";
import { kindOf, SOURCES } from "../project/sources/sources.ts";
import { labelledColumns } from "./request/clicks.ts";

/** A dataset's columns, found without Spark. Those that only Spark can read are known once it has. */
export async function datasetColumns(
  project: Project,
  name: string,
): Promise<ColumnDescription[] | undefined> {
  const [dataset, location] = [pick("dataset", project.datasets, name), datasetLocation(project, name)];
  let stored: ColumnDescription[] | undefined;
  try {
    stored = await SOURCES[kindOf(dataset, location)].columns(dataset, location);
  } catch (error) {
    if (!(error instanceof NeedsSpark)) throw error;
  }
  stored ??= await seenColumns(project, name);
  return dataset.clicks ? labelledColumns(dataset.clicks, stored) : stored;
}

/** The columns of each dataset that can be read from here. */
export async function projectColumns(project: Project): Promise<Map<string, ColumnDescription[]>> {
  const found = new Map<string, ColumnDescription[]>();
  for (const name of Object.keys(project.datasets)) {
    const columns = await datasetColumns(project, name).catch(() => undefined);
    if (columns) found.set(name, columns);
  }
  return found;
}
