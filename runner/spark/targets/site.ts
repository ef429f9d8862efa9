// The folders that hold this machine's Hadoop and Spark configuration.
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { resolvePath, type Project } from "../../project/file/project.ts";
import type { Tools } from "../toolchain/toolchain.ts";
import { takeOption, type SparkConf } from "./spark-options.ts";

/** These name folders on this machine, so they mean nothing to a node. */
export const CONF_FOLDERS = ["HADOOP_CONF_DIR", "YARN_CONF_DIR", "SPARK_CONF_DIR"] as const;

export function confFolder(project: Project, variable: (typeof CONF_FOLDERS)[number]): string | undefined {
  const { name, environment } = project.target;
  const own = environment[variable];
  return own ? resolvePath(project, own, ["targets", name, "environment", variable]) : process.env[variable];
}

/** The site's `spark-defaults.conf`, or the file that the target names in its place. */
export function siteDefaults(
  project: Project,
  { spark }: { spark: Pick<Tools["spark"], "path"> },
): SparkConf {
  const folder = confFolder(project, "SPARK_CONF_DIR") ?? path.join(spark.path, "conf");
  const own = takeOption(project.target.spark_args, "--properties-file").value;
  const file = own ? path.resolve(project.root, own) : path.join(folder, "spark-defaults.conf");
  const lines = existsSync(file)
    ? readFileSync(file, "utf8").matchAll(/^[ \t]*(spark\.[^\s=:]+)[ \t=:]*(.*)/gm)
    : [];
  return Object.fromEntries([...lines].map(([, key = "", value = ""]) => [key, value.trim()]));
}
