// The fingerprints of what cache entries can depend on and only the runner knows.
import type { Scope } from "../../contract/requests.ts";
import { extractorOf } from "../../base/names.ts";
import type { Project } from "../../project/file/project.ts";
import { digestOf } from "../../project/store/fingerprints.ts";
import { ownPython, readingCode } from "../../base/system/own-code.ts";
import { SECRET_PREFIX } from "../../project/file/reader-options.ts";
import { pinsFor } from "../../spark/targets/needs.ts";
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
  const { type, python, spark_home, spark_conf, spark_args, url, session } = project.target;
  // A new password gives the same rows.
  const environment = Object.entries(project.target.environment).filter(
    ([name]) => !name.startsWith(SECRET_PREFIX),
  );
  // Other Spark settings change how fast a result comes, not what it is.
  const sql = Object.entries(spark_conf).filter(([key]) => key.startsWith("spark.sql."));
  const { engine, release } = await ownPython();
  const settings: Scope["settings"] = {
    runtime: digestOf([
      engine,
      readingCode(),
      importRoots,
      // Elsewhere, the driver's packages need not be the workers'.
      type === "local" ? [] : project.packages,
      type,
      python,
      spark_home,
      sql,
      SIZING_OPTIONS.reduce((words, option) => takeOption(words, option).rest, spark_args),
      environment,
      pinsFor(project),
      url?.replace(/;.*/s, ""),
      session,
    ]),
    release,
    packages: digestOf(project.packages),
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
