import { stat } from "node:fs/promises";
import { dirname, join, relative, sep } from "node:path";
import { glob, isDynamicPattern } from "tinyglobby";
import { Failure, systemCode } from "../base/errors.ts";
import { refuseLoggedTables } from "./table-formats.ts";

export interface DataFile {
  path: string;
  size: number;
  /** Milliseconds since 1970. */
  modified: number;
  /** The values that its `name=value` folders stand for. Absent when it is in none. */
  partition?: Record<string, string | null>;
  /** DuckDB's types for those, where a table's log declares them. */
  partitionTypes?: Record<string, string>;
}

const NULL_PARTITION = "__HIVE_DEFAULT_PARTITION__";

/** The files of one table, in sorted order. `path` is an absolute file, folder or glob. */
export async function listDataFiles(path: string): Promise<DataFile[]> {
  const matches = (await exists(path)) ? [path] : await expandGlob(path);
  if (matches.length === 0) {
    throw new Failure("no-data", `Nothing was found at ${path}. Check the path.`);
  }
  const files = (await Promise.all(matches.map(filesAt))).flat();
  if (files.length === 0) {
    if (await exists(join(path, "_SUCCESS")))
      throw new Failure(
        "no-data",
        `${path} holds no data files: the job that wrote it has finished, and had no rows.`,
      );
    throw new Failure("no-data", `${path} holds no data files. Check the path, or wait until it is written.`);
  }
  // One file is what it is, wherever it lies.
  if (files[0]?.path !== path) refuseLoggedTables(files.map((file) => file.path));
  return [...new Map(files.map((file) => [file.path, file])).values()].sort((a, b) =>
    a.path < b.path ? -1 : 1,
  );
}

/** Spark's rule: names that start with a dot or an underscore are not data, unless they name a partition. */
function isMarker(name: string): boolean {
  return name.startsWith(".") || (name.startsWith("_") && !name.includes("=")) || name.endsWith(".crc");
}

async function exists(path: string): Promise<boolean> {
  try {
    await stat(path);
    return true;
  } catch (error) {
    if (["ENOENT", "ENOTDIR", "EINVAL"].includes(systemCode(error) ?? "")) return false;
    throw error;
  }
}

async function expandGlob(pattern: string): Promise<string[]> {
  if (!isDynamicPattern(pattern.replaceAll(sep, "/"))) return [];
  // The project's own folder may hold brackets, which are then no pattern.
  let base = dirname(pattern);
  while (base !== dirname(base) && !(await exists(base))) base = dirname(base);
  const matches = await glob(relative(base, pattern).replaceAll(sep, "/"), {
    cwd: base,
    onlyFiles: false,
    expandDirectories: false,
  });
  return matches.filter((match) => !match.split("/").some(isMarker)).map((match) => join(base, match));
}

async function filesAt(path: string): Promise<DataFile[]> {
  if (!(await stat(path)).isDirectory()) return [await describeFile(path)];
  const found = (await glob("**", { cwd: path })).map((name) => name.split("/"));
  return Promise.all(
    found
      .filter((names) => !names.some(isMarker))
      .map((names) => describeFile(join(path, ...names), names.slice(0, -1))),
  );
}

export async function describeFile(path: string, folders: string[] = []): Promise<DataFile> {
  const { size, mtimeMs } = await stat(path);
  const values = folders.filter((folder) => folder.indexOf("=") > 0).map(parsePartition);
  return {
    path,
    size,
    modified: mtimeMs,
    ...(values.length > 0 && { partition: Object.fromEntries(values) }),
  };
}

function parsePartition(folder: string): [string, string | null] {
  const at = folder.indexOf("=");
  const value = folder.slice(at + 1);
  return [unescapeFolder(folder.slice(0, at)), value === NULL_PARTITION ? null : unescapeFolder(value)];
}

function unescapeFolder(text: string): string {
  return text.replace(/(%[0-9a-f]{2})+/gi, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());
}
