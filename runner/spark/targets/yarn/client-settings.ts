// What this machine's Hadoop and Spark configuration says about the cluster.
import { existsSync } from "node:fs";
import path from "node:path";
import { Failure } from "../../../base/errors.ts";
import { isRemote } from "../../../base/locations.ts";
import { usageError, type Project } from "../../../project/file/project.ts";
import type { Launch } from "../../../base/system/processes.ts";
import type { Toolchain } from "../../toolchain/toolchain.ts";
import { checkHost, hostEnv } from "../host.ts";
import { CONF_FOLDERS, confFolder } from "../site.ts";

export function confFolderEnv(project: Project): Launch["env"] {
  return Object.fromEntries(CONF_FOLDERS.map((variable) => [variable, confFolder(project, variable)]));
}

export function clientEnv(project: Project, toolchain: Toolchain): Launch["env"] {
  return { ...hostEnv(project, toolchain), ...confFolderEnv(project) };
}

/** Without its configuration, Hadoop would quietly look for a cluster on this machine. */
export function checkClientSettings(project: Project): void {
  checkHost(project);
  const { name } = project.target;
  if (!isRemote(project.store)) {
    const message =
      "A cluster cannot write to a folder on this machine. Set `store` to a URL such as hdfs:///….";
    throw usageError(project.document.problemAt(["targets", name, "store"], message));
  }
  const folder = confFolder(project, "HADOOP_CONF_DIR") ?? confFolder(project, "YARN_CONF_DIR");
  if (folder && existsSync(path.join(folder, "yarn-site.xml"))) return;
  throw new Failure(
    "no-cluster",
    `${folder ? `There is no yarn-site.xml in ${folder}` : "HADOOP_CONF_DIR is not set"}. Point HADOOP_CONF_DIR ` +
      `at the folder with the cluster's configuration, in your shell or under \`environment\` of the target "${name}".`,
  );
}
