import { existsSync } from "node:fs";
import { Option } from "commander";
import { resolveLocation } from "../base/locations.ts";
import { FILE_FORMATS } from "../data/formats/formats.ts";
import type { Project } from "../project/file/project.ts";

export const SOME_DATA = "a file, folder, glob, Hadoop URL, table://name or a dataset's name";

export function formatOption(): Option {
  return new Option("--format <format>", "the data's format, where it cannot be detected").choices(
    FILE_FORMATS,
  );
}

/** A word is a dataset's name only if no file has it. */
export function dataLocation(project: Project | undefined, given: string): string {
  const location = resolveLocation(process.cwd(), given);
  return project && Object.hasOwn(project.datasets, given) && !existsSync(location)
    ? `dataset://${given}`
    : location;
}
