// A container sees each folder at the path that it has on this machine, so that paths in results, errors
// and logs need no translation. Only Windows' `C:\work` has to become `/c/work`.
import { existsSync, realpathSync, statSync } from "node:fs";
import path from "node:path";
import { isLocalPath, localPathsIn, type RequestFiles } from "../../../contract/request-files.ts";
import { Failure } from "../../../base/errors.ts";
import { extractorFolders } from "../../../project/extractors/discover.ts";
import { isInside } from "../../../base/locations.ts";
import { datasetLocation, type Project } from "../../../project/file/project.ts";
import { cachePath } from "../../toolchain/cache.ts";
import { needsOf } from "../needs.ts";
import { libraryFolder } from "./library.ts";

export interface Mount {
  path: string;
  writable: boolean;
}

const WINDOWS_PATH = /^([a-z]):[\\/](.*)$/is;
/** Mounting one of these would hide the image's own. */
const SYSTEM_FOLDER = /^\/(bin|etc|lib|opt|usr|var|usr\/(bin|lib|local|share))?$/;

export function containerPath(hostPath: string): string {
  const [, drive, rest = ""] = WINDOWS_PATH.exec(hostPath) ?? [];
  return drive ? `/${drive.toLowerCase()}/${rest.replaceAll("\\", "/")}` : hostPath;
}

/** The inverse, for text that names something under one of the mounts. Other text stays as it is. */
export function hostPath(text: string, mounts: readonly Mount[]): string {
  for (const mount of mounts.filter((mount) => WINDOWS_PATH.test(mount.path))) {
    const inside = containerPath(mount.path);
    if (`${text}/`.startsWith(`${inside}/`)) return path.win32.join(mount.path, text.slice(inside.length));
  }
  return text;
}

/** The project and its store, and read-only whatever else the project or this request names. */
export function mountsFor(project: Project, request: RequestFiles): Mount[] {
  const { reads, writes } = localPathsIn(request);
  const writable = [project.root, project.localStore, ...writes.map(folderOf)];
  const readable = [...extractorFolders(project), ...datasetPaths(project), ...reads];
  const wanted = [
    ...writable.flatMap(withLinkTarget).map((place) => ({ path: place, writable: true })),
    { path: libraryFolder(), writable: false },
    ...(needsOf(project).length > 0 ? [{ path: cachePath("jars"), writable: false }] : []),
    ...readable
      .filter(existsSync)
      .flatMap(withLinkTarget)
      .map(folderToRead)
      .map((place) => ({ path: place, writable: false })),
  ];
  const mounts: Mount[] = [];
  for (const mount of wanted.sort((a, b) => a.path.length - b.path.length)) {
    const covered = mounts.some(
      (outer) => isInside(outer.path, mount.path) && outer.writable >= mount.writable,
    );
    if (!covered) mounts.push(mount);
  }
  return mounts;
}

/** `--volume` cannot take a colon. `--mount` takes a line of CSV, but podman's service splits it at any comma. */
export function mountOption({ path: source, writable }: Mount): string[] {
  const target = containerPath(source);
  if (!target.includes(":")) return ["--volume", `${source}:${target}${writable ? "" : ":ro"}`];
  const quote = (text: string): string => (/[",]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  const parts = ["type=bind", `source=${source}`, `target=${target}`];
  return ["--mount", [...parts, ...(writable ? [] : ["readonly"])].map(quote).join(",")];
}

function datasetPaths(project: Project): string[] {
  return Object.keys(project.datasets).flatMap((name) => {
    try {
      const location = datasetLocation(project, name);
      return isLocalPath(location) && existsSync(location) ? location : [];
    } catch (error) {
      // It matters only to a run that reads this dataset, and that run reports it.
      if (error instanceof Failure) return [];
      throw error;
    }
  });
}

function withLinkTarget(location: string): string[] {
  return existsSync(location) ? [location, realpathSync(location)] : [location];
}

/** A file that is mounted by itself would keep its old content when it is replaced. */
function folderToRead(location: string): string {
  return statSync(location).isDirectory() ? location : folderOf(location);
}

function folderOf(location: string): string {
  return SYSTEM_FOLDER.test(path.dirname(location)) ? location : path.dirname(location);
}
