// Gets a request's local inputs to the cluster.
import { statSync } from "node:fs";
import path from "node:path";
import { glob } from "tinyglobby";
import { isLocalPath, withSources, type RequestFiles } from "../../../contract/request-files.ts";
import { Failure } from "../../../base/errors.ts";
import { projectRelative } from "../../../base/locations.ts";
import { fingerprint } from "../../toolchain/cache.ts";
import { uploadFolder, type Upload } from "./uploads.ts";

const LARGEST_UPLOAD = 5 * 2 ** 30;

export interface MovedInputs<R> {
  /** The request as the cluster must get it. */
  request: R;
  uploads: Upload[];
  /** Datasets that were too large to send. That matters only if the driver asks for one. */
  refused: Map<string, Failure>;
}

interface Moved extends Upload {
  /** The URL that a local path will have. */
  urlOf(file: string): string;
  refusal?: Failure;
}

/** Which of a scope's datasets go along: those that are asked for, and those that are on the cluster already. */
export interface Rationing {
  sends: readonly string[];
  isThere: (folder: string) => Promise<boolean>;
}

export async function moveInputs<R extends RequestFiles>(
  given: R,
  store: string,
  rationing?: Rationing,
  largest = LARGEST_UPLOAD,
): Promise<MovedInputs<R>> {
  const uploads: Upload[] = [];
  const refused = new Map<string, Failure>();
  const request = await withSources(given, async (source, name) => {
    const { paths, basePath, origin, kind } = source;
    if (paths === null || !isLocalPath(origin)) return source;
    const files = kind === "table" ? await filesUnder(origin) : paths;
    const moved = move(
      origin,
      files,
      kind === "table" ? path.dirname(origin) : (basePath ?? commonFolder(paths)),
      store,
      largest,
    );
    if (source.format === "iceberg") {
      const reason = `${origin} is on this machine, and Iceberg names its files by their whole paths, so it cannot be sent.`;
      moved.refusal = new Failure("local-input", `${reason} Write it where the cluster can read it.`);
    }
    if (moved.refusal) {
      if (name === undefined) throw moved.refusal;
      refused.set(name, moved.refusal);
    }
    const isAsked = name === undefined || rationing?.sends.includes(name) !== false;
    const isSent = !moved.refusal && (isAsked || (await rationing.isThere(moved.folder)));
    if (isSent && isAsked) uploads.push(moved);
    // Without its paths, the driver asks for a dataset when an extractor reads it.
    const urls = isSent ? paths.map((file) => moved.urlOf(file)) : null;
    return { ...source, paths: urls, basePath: basePath && moved.folder };
  });
  const { model } = request;
  if (!isLocalPath(model)) return { request, uploads, refused };
  const moved = move(model, await filesUnder(model), path.dirname(model), store, largest);
  if (moved.refusal) throw moved.refusal;
  return { request: { ...request, model: moved.urlOf(model) }, uploads: [...uploads, moved], refused };
}

/** Files keep their names below `base`, and so their order and their partitions. */
function move(origin: string, files: string[], base: string, store: string, largest: number): Moved {
  const stats = files.map((file) => statSync(file));
  const version = fingerprint(base, ...files, ...stats.map(({ size, mtimeMs }) => `${size} ${mtimeMs}`));
  const folder = uploadFolder(store, "data", version);
  const size = stats.reduce((total, file) => total + file.size, 0);
  const reason =
    `${origin} is on this machine, where the cluster cannot read it, and at ${(size / 2 ** 30).toFixed(1)} GB ` +
    `it is too large to upload unasked. Copy it with \`${store.startsWith("s3") ? "aws s3 cp" : "hdfs dfs -put"}\`, and give its URL.`;
  return {
    what: path.basename(origin),
    folder,
    files: () =>
      Promise.resolve(Object.fromEntries(files.map((file) => [projectRelative(base, file), file]))),
    urlOf: (file) => `${folder}/${projectRelative(base, file)}`,
    refusal: size > largest ? new Failure("local-input", reason) : undefined,
  };
}

async function filesUnder(folder: string): Promise<string[]> {
  return (await glob("**", { cwd: folder, absolute: true })).sort();
}

function commonFolder(files: string[]): string {
  let folder = path.dirname(files[0] ?? "");
  const holdsAll = (): boolean => files.every((file) => file.startsWith(path.join(folder, path.sep)));
  while (!holdsAll() && folder !== path.dirname(folder)) folder = path.dirname(folder);
  return folder;
}
