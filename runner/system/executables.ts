import { accessSync, constants, statSync } from "node:fs";
import path from "node:path";

const SUFFIX = process.platform === "win32" ? ".exe" : "";

export function executableIn(folder: string, name: string): string {
  return path.join(folder, name + SUFFIX);
}

export function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

/** Relative entries of PATH are passed over: they would run a program from the project that is open. */
export function findOnPath(name: string): string | undefined {
  const folders = (process.env.PATH ?? "").split(path.delimiter).filter((entry) => path.isAbsolute(entry));
  return folders.map((folder) => executableIn(folder, name)).find(isExecutable);
}
