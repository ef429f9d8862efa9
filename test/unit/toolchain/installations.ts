import { chmodSync } from "node:fs";
import path from "node:path";
import { afterEach, vi } from "vitest";
import { folderWith } from "../data/saved-files.ts";

afterEach(() => vi.unstubAllEnvs());

/** A folder of shell scripts that answer in the place of real programs. */
export function programs(scripts: Record<string, string>, files: Record<string, string> = {}) {
  const texts = Object.entries(scripts).map(([name, body]) => [name, `#!/bin/sh\n${body}\n`]);
  const folder = folderWith({ ...Object.fromEntries(texts), ...files });
  for (const name of Object.keys(scripts)) chmodSync(path.join(folder, name), 0o755);
  return folder;
}

export function javaHome(version: string) {
  return programs({ "bin/java": "" }, { release: `JAVA_VERSION="${version}"\n` });
}

export function sparkHome(version: string) {
  return folderWith({ [`jars/spark-core_2.13-${version}.jar`]: "", "python/lib/pyspark.zip": "" });
}

export function emptyCache() {
  const folder = folderWith();
  vi.stubEnv("FEATURELOOM_CACHE", folder);
  return folder;
}
