// Checks before launch, so that nobody waits for Spark to learn that a path is wrong. They delete nothing.
import { readdir } from "node:fs/promises";
import path from "node:path";
import type { RequestFiles } from "../../contract/request-files.ts";
import { EarlierMarker, Failure, systemCode } from "../../base/errors.ts";
import { isRemote } from "../../base/locations.ts";
import { datasetLocation, type Project } from "../../project/file/project.ts";
import { STAGING_FOLDER } from "../../base/system/replace.ts";

/** One kind of file system. */
export interface Folders {
  reaches(location: string): boolean;
  /** What is in a folder; for a file, its own name; null where there is nothing. */
  names(location: string): Promise<string[] | null>;
}

export const localFolders: Folders = {
  reaches: (location) => !isRemote(location),
  async names(location) {
    try {
      return await readdir(location);
    } catch (error) {
      if (systemCode(error) === "ENOENT") return null;
      if (systemCode(error) === "ENOTDIR") return [path.basename(location)];
      throw error;
    }
  },
};

/** Spark keeps `_temporary` in a folder for as long as it writes there. */
export function isHalfWritten(names: string[]): boolean {
  return names.includes("_temporary");
}

/** Nothing else is ever overwritten. */
export function isPartOfTable(name: string): boolean {
  return /^(\.?(part-.*|_SUCCESS.*)|\..+\.crc|_temporary)$/s.test(name);
}

/** Mirrors files/staging.py. */
function isBundle(names: string[]): boolean {
  const part =
    /^(bundle\.json|requirements\.txt|featureloom-.*\.whl|code|model|entries|\..+\.crc|_temporary)$/;
  return (names.includes("bundle.json") || isHalfWritten(names)) && names.every((name) => part.test(name));
}

export async function checkOutput({ op, out, overwrite }: RequestFiles, folders: Folders): Promise<void> {
  if (out === undefined || !folders.reaches(out)) return;
  const names = ((await folders.names(out)) ?? []).filter((name) => name !== STAGING_FOLDER);
  if (op === "bundle" && names.length > 0) {
    if (overwrite && isBundle(names)) return;
    const problem = isBundle(names)
      ? "exists already. Choose another --out, or add --overwrite."
      : "holds more than a bundle, so it is left alone. Choose another --out.";
    throw new Failure("output-exists", `${out} ${problem}`);
  }
  if (overwrite) {
    const isFile = names.length === 1 && names[0] === path.basename(out) && /\.(csv|parquet)$/i.test(out);
    const foreign = isFile ? undefined : names.find((name) => !isPartOfTable(name));
    if (foreign === undefined) return;
    const what =
      foreign === path.basename(out) ? "is no table" : `holds ${foreign}, which is no part of a table`;
    throw new Failure(
      "output-exists",
      `${out} ${what} that Spark wrote, so it is left alone. Choose another --out.`,
    );
  }
  if (isHalfWritten(names)) {
    const remedy = "If no job is still writing it, delete it. Or choose another --out.";
    throw new Failure("half-written", `${out} is half-written. ${remedy}`);
  }
  if (names.length > 0)
    throw new Failure("output-exists", `${out} exists already. Delete it, or choose another --out.`);
}

/** Resolves to whether the dataset is there, as far as `folders` can tell. */
export async function checkDataset(project: Project, name: string, folders: Folders): Promise<boolean> {
  const under = (marker: string): string =>
    datasetLocation({ ...project, vars: { ...project.vars, marker } }, name);
  const { marker = "" } = project.vars;
  const location = under(marker);
  if (!folders.reaches(location)) return true;
  const { file, line } = project.document.problemAt(["datasets", name, "path"], "");
  const names = await folders.names(location);
  if (names && isHalfWritten(names)) {
    const remedy = "Wait for the job that writes it, or run that job again.";
    throw new Failure("half-written", `${location} is half-written, so rows are missing. ${remedy}`, {
      file,
      line,
    });
  }
  const earlier = names ? undefined : await latestEarlier(marker, under, folders);
  if (earlier === undefined) return names !== null;
  const message = `Nothing is at ${location}, but ${under(earlier)} exists. To use that, pass --marker ${earlier}.`;
  throw Object.assign(new EarlierMarker("earlier-marker", message, { file, line }), { marker: earlier });
}

/** The greatest marker below `marker` under which a finished folder or a file exists. */
export async function latestEarlier(
  marker: string,
  under: (marker: string) => string,
  folders: Folders,
): Promise<string | undefined> {
  const [, parent, before = "", after = ""] =
    /^([^\0]*[\\/])([^\\/\0]*)\0([^\\/\0]*)/.exec(under("\0")) ?? [];
  const siblings = parent === undefined ? [] : ((await folders.names(parent)) ?? []);
  const markers = siblings
    .filter((name) => name.length === before.length + marker.length + after.length)
    .filter((name) => name.startsWith(before) && name.endsWith(after))
    .map((name) => name.slice(before.length, before.length + marker.length));
  for (const candidate of markers
    .filter((other) => other < marker)
    .sort()
    .reverse()) {
    const names = await folders.names(under(candidate));
    if (names?.length && !isHalfWritten(names)) return candidate;
  }
  return undefined;
}
