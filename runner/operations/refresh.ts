import { UsageError } from "../base/errors.ts";
import { namesNoFiles } from "../base/locations.ts";
import { datasetLocation, type Project } from "../project/file/project.ts";
import { datasetPlaces } from "../project/sources/places.ts";
import { askForRefresh } from "../project/sources/refreshes.ts";

/** Has the next run read these tables again, or all that may have been copied. Returns their names. */
export async function refreshDatasets(project: Project, names: string[]): Promise<string[]> {
  const locations = names.map((name) => datasetLocation(project, name));
  const followed = names.find((name) => !namesNoFiles(datasetLocation(project, name)));
  if (followed !== undefined)
    throw new UsageError(
      "usage",
      `Every run sees whether "${followed}" has changed, so it needs no refresh.`,
    );
  const chosen = datasetPlaces(project).filter(({ location }) =>
    names.length > 0 ? locations.includes(location) : namesNoFiles(location),
  );
  for (const { location } of chosen) await askForRefresh(project, location);
  return chosen.flatMap(({ dataset }) => dataset ?? []);
}
