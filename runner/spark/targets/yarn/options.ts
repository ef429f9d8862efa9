import path from "node:path";
import type { Project } from "../../../project/file/project.ts";
import { SECRET_PREFIX } from "../../../project/file/reader-options.ts";
import { pythonEnv } from "../invocation.ts";
import { confOptions, givenConf, sparkOptions, takeOption, type SparkConf } from "../spark-options.ts";
import { CONF_FOLDERS } from "../site.ts";
import { roomForPython } from "./memory.ts";

/** What the runner has arranged for one application. */
export interface Arrangement {
  tag: string;
  onCluster: boolean;
  archives: string[];
  jars: string | undefined;
  workerPython: string;
  driverPython: string;
  pythonPath: string[];
}

/** Options for `spark-submit`. Weakest first: our defaults, the site's, the target's, and what must be so. */
export function yarnOptions(project: Project, site: SparkConf, arranged: Arrangement): string[] {
  const { target } = project;
  const given = { ...site, ...givenConf(target) };
  for (const role of ["driver", "executor"]) {
    const { value } = takeOption(target.spark_args, `--${role}-memory`);
    if (value) given[`spark.${role}.memory`] = value;
  }
  const own = { "spark.app.name": `featureloom: ${path.basename(project.root)}`, ...roomForPython(given) };
  const defaults = Object.fromEntries(Object.entries(own).filter(([key]) => !(key in site)));
  const { value, rest } = takeOption(
    sparkOptions(target, { ...defaults, ...nodeEnv(project, arranged) }),
    "--archives",
  );
  const archives = [value ?? given["spark.yarn.dist.archives"] ?? [], arranged.archives].flat();
  return [
    ...rest,
    ...confOptions({
      ...(arranged.jars && { "spark.yarn.archive": arranged.jars }),
      "spark.yarn.tags": [given["spark.yarn.tags"] ?? [], arranged.tag].flat().join(),
      "spark.pyspark.python": arranged.workerPython,
      "spark.pyspark.driver.python": arranged.driverPython,
      // The runner follows the application itself. A second attempt would only repeat the user's error.
      ...(arranged.onCluster && {
        "spark.yarn.submit.waitAppCompletion": "false",
        "spark.yarn.maxAppAttempts": "1",
      }),
    }),
    ...["--master", "yarn", "--deploy-mode", arranged.onCluster ? "cluster" : "client"],
    ...(target.queue ? ["--queue", target.queue] : []),
    ...["--archives", archives.join()],
  ];
}

function nodeEnv(project: Project, { pythonPath, workerPython, onCluster }: Arrangement): SparkConf {
  const { environment } = project.target;
  const variables = Object.entries({
    ...pythonEnv(project, "linux"),
    PYSPARK_PYTHON: workerPython,
    PYSPARK_DRIVER_PYTHON: workerPython,
    PYTHONPATH: [pythonPath, environment.PYTHONPATH ?? []].flat().join(":"),
  }).filter(([name]) => !CONF_FOLDERS.some((local) => local === name));
  return Object.fromEntries(
    ["spark.yarn.appMasterEnv", "spark.executorEnv"].flatMap((prefix) =>
      variables
        // Only the driver opens a dataset with its password.
        .filter(([name]) => !name.startsWith(SECRET_PREFIX) || (onCluster && prefix.endsWith("appMasterEnv")))
        .map(([name, value]) => [`${prefix}.${name}`, value]),
    ),
  );
}
