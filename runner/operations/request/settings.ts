// The fingerprints of what cache entries can depend on and only the runner knows.
import { readFile } from "node:fs/promises";
import { glob } from "tinyglobby";
import type { Scope } from "../../contract/requests.ts";
import { extractorOf } from "../../base/names.ts";
import type { Project } from "../../project/file/project.ts";
import { digest, digestOf } from "../../project/store/fingerprints.ts";
import { installedPath } from "../../base/system/installation.ts";
import { VERSION } from "../../base/system/version.ts";
import { takeOption } from "../../spark/targets/spark-options.ts";
import type { LocatedDataset } from "../../project/sources/source.ts";

const SIZING_OPTIONS = [
  "--driver-cores",
  "--driver-memory",
  "--executor-cores",
  "--executor-memory",
  "--num-executors",
  "--queue",
];

type Parts = Pick<Scope, "rows" | "extractors" | "features" | "auxiliaries" | "accept" | "importRoots">;

export async function settingsOf(
  project: Project,
  { rows, extractors, features, auxiliaries, accept, importRoots }: Parts,
  datasets: Map<string, LocatedDataset>,
): Promise<Scope["settings"]> {
  const { type, python, spark_home, spark_conf, spark_args, environment } = project.target;
  // Other Spark settings change how fast a result comes, not what it is.
  const sql = Object.entries(spark_conf).filter(([key]) => key.startsWith("spark.sql."));
  const settings: Scope["settings"] = {
    runtime: digestOf([
      VERSION,
      await ownCode(),
      importRoots,
      project.packages,
      type,
      python,
      spark_home,
      sql,
      SIZING_OPTIONS.reduce((words, option) => takeOption(words, option).rest, spark_args),
      environment,
    ]),
    rows: digestOf(rows),
    auxiliaries: digestOf(auxiliaries),
    accept: digestOf(accept),
  };
  for (const [name, { fingerprint }] of datasets) settings[`dataset:${name}`] = fingerprint;
  for (const { name, kind, file } of extractors) {
    settings[`extractor:${name}`] = digestOf([settings[`extractor:${name}`], kind, file]);
  }
  const listed = features.map(extractorOf).filter((name) => `extractor:${name}` in settings);
  for (const { name } of extractors) {
    settings[`before:${name}`] = digestOf(
      listed.includes(name) ? listed.slice(0, listed.indexOf(name)) : listed,
    );
  }
  return settings;
}

let ownCodeDigest: Promise<string> | undefined;

/** A correction to a helper or to the engine must reach results that are already cached. */
function ownCode(): Promise<string> {
  ownCodeDigest ??= glob("**/*.py", { cwd: installedPath("runner", "python"), absolute: true })
    .then((files) => Promise.all(files.sort().map((file) => readFile(file))))
    .then((sources) => digest(Buffer.concat(sources)));
  return ownCodeDigest;
}
