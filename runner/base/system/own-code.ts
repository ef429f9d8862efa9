// A correction must reach results that are cached, but a release that leaves their code alone need not.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import path from "node:path";
import { glob } from "tinyglobby";
import { installedPath } from "./installation.ts";

/** The build writes a digest of the runner's code that decides what a dataset holds. */
export const READING_CODE = "reading-code.txt";

let reading: string | undefined;

export function readingCode(): string {
  return (reading ??= readFileSync(installedPath("dist", READING_CODE), "utf8"));
}

/** No feature is computed by these packages, which lie above the engine's layer or beside it. */
const ABOVE_THE_ENGINE =
  /^featureloom\/(audit|bundles|experiments|explaining|judging|models|operations|scoring|spark_models|suggesting|tables|tuning)\//;

let ownDigests: Promise<{ engine: string; release: string }> | undefined;

/** Digests of what computes features, and of all Featureloom's Python. */
export function ownPython(): NonNullable<typeof ownDigests> {
  const cwd = installedPath("runner", "python");
  ownDigests ??= glob("featureloom/**/*.py", { cwd }).then((files) => {
    const sources = files.sort().map((file) => ({ file, source: readFileSync(path.join(cwd, file)) }));
    const of = (some: typeof sources): string =>
      createHash("sha256")
        .update(Buffer.concat(some.map(({ source }) => source)))
        .digest("hex");
    return { engine: of(sources.filter(({ file }) => !ABOVE_THE_ENGINE.test(file))), release: of(sources) };
  });
  return ownDigests;
}
