// Where a project's data lies and in which formats, as far as that shows at a glance.
import { Failure } from "../../base/errors.ts";
import { isRemote } from "../../base/locations.ts";
import { formatByName, type Format } from "../../data/formats/formats.ts";
import { firstFileIn, tableFormatOf } from "../../data/table-formats.ts";
import type { Dataset } from "../file/dataset-schema.ts";
import { datasetLocation, pick, type Project } from "../file/project.ts";

export interface Place {
  location: string;
  format?: string;
  /** Absent for what is no dataset of the project. */
  dataset?: string;
}

export function formatAt({ format, url }: Dataset, location: string): Format | undefined {
  if (url !== undefined) return "jdbc";
  if (format || location === "") return format;
  if (isRemote(location)) return formatByName(location);
  return tableFormatOf(location) ?? formatByName(firstFileIn(location));
}

/** A dataset whose variables cannot be filled in is left out: that matters only to a run that reads it. */
export function datasetLocations(project: Project): { location: string; dataset: string }[] {
  return Object.keys(project.datasets).flatMap((dataset) => {
    try {
      return { location: datasetLocation(project, dataset), dataset };
    } catch (error) {
      if (error instanceof Failure) return [];
      throw error;
    }
  });
}

export function datasetPlaces(project: Project): Place[] {
  return datasetLocations(project).map((place) => ({
    ...place,
    format: formatAt(pick("dataset", project.datasets, place.dataset), place.location),
  }));
}

/** What a location that a user has typed stands for, as a dataset's keys. */
export function datasetAt(location: string): Dataset {
  const table = /^table:\/\/(.+)/s.exec(location)?.[1];
  return table === undefined ? { path: location } : { table };
}

export function namedDataset(location: string): string | undefined {
  return /^dataset:\/\/(.+)/s.exec(location)?.[1];
}
