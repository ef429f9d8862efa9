import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import type { Project } from "../../project/file/project.ts";
import { givenConf } from "./spark-options.ts";
import { confFolder } from "./site.ts";

const AUTHENTICATION = "hadoop.security.authentication";

/** Whether the target's Java has to log in to a secured cluster. */
export function usesKerberos(project: Project): boolean {
  const { target, store, datasets, vars } = project;
  const conf = givenConf(target);
  const hasKeytab =
    "spark.kerberos.keytab" in conf || target.spark_args.some((it) => it.startsWith("--keytab"));
  if (hasKeytab || /kerberos/i.test(conf[`spark.hadoop.${AUTHENTICATION}`] ?? "")) return true;

  const locations = [store, ...Object.values(datasets).map((it) => it.path ?? ""), ...Object.values(vars)];
  if (target.type !== "yarn" && !locations.some((it) => /^(s?webhdfs|hdfs|viewfs):/.test(it))) return false;
  const folder = confFolder(project, "HADOOP_CONF_DIR") ?? confFolder(project, "YARN_CONF_DIR");
  const file = folder && path.join(folder, "core-site.xml");
  if (!file || !existsSync(file)) return false;
  return readFileSync(file, "utf8")
    .replace(/<!--.*?-->/gs, "")
    .split("</property>")
    .some((property) => property.includes(AUTHENTICATION) && /<value>\s*kerberos\s*</i.test(property));
}
