import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

/** Whether only Hadoop can reach this location. One letter before the colon is a Windows drive. */
export function isRemote(location: string): boolean {
  return /^[a-z][a-z0-9+.-]+:\//i.test(location) && !location.startsWith("file:");
}

/** A table of a catalog or of a database has a location too, which names no files. */
export function namesNoFiles(location: string): boolean {
  return /^(table|database):\/\//.test(location);
}

/** An absolute path, or a Hadoop URL without a closing slash. */
export function resolveLocation(base: string, location: string): string {
  if (isRemote(location)) return location.replace(/(?<=[^:/])\/+$/, "");
  if (location.startsWith("file:")) return fileURLToPath(location);
  return path.resolve(
    base,
    location.startsWith("~/") ? path.join(os.homedir(), location.slice(2)) : location,
  );
}

/** As the editor spells it. Paths go into fingerprints, so a terminal's `C:` would get a cache of its own. */
export function withSmallDrive(location: string): string {
  return location.replace(/^[A-Z](?=:)/, (drive) => drive.toLowerCase());
}

/** How a project file is named in results and in the store, the same on every platform. */
export function projectRelative(root: string, file: string): string {
  return path.relative(root, file).split(path.sep).join("/");
}

/** Whether a local path is the folder itself, or lies below it. */
export function isInside(folder: string, file: string): boolean {
  const relative = path.relative(folder, file);
  return relative.split(path.sep)[0] !== ".." && !path.isAbsolute(relative);
}
