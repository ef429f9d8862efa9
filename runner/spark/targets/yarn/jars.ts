// The Spark that runs on the nodes, which has to be the driver's.
import { readdirSync } from "node:fs";
import path from "node:path";
import { Failure } from "../../../base/errors.ts";
import type { Project } from "../../../project/file/project.ts";
import { fingerprint } from "../../toolchain/cache.ts";
import { MANAGED, type Toolchain } from "../../toolchain/toolchain.ts";
import { givenConf } from "../spark-options.ts";
import { pack } from "./archives.ts";
import { siteDefaults } from "../site.ts";
import type { Cluster } from "./cluster.ts";
import { uploadFolder, type Upload } from "../carrying/uploads.ts";

export const JARS = "jars.tar";

/** As in Spark, an archive wins over a list. */
const KEYS = ["spark.yarn.archive", "spark.yarn.jars"];
const CORE = /^spark-core_[\d.]+-(\d+\.\d+)\./;

/** The setting that says where the nodes find Spark. A site's is for the site's Spark, never the managed one. */
function placeOfJars(project: Project, toolchain: Toolchain): { key: string; value: string } | undefined {
  const site = toolchain.spark.reason === MANAGED ? {} : siteDefaults(project, toolchain);
  const conf = { ...site, ...givenConf(project.target) };
  return KEYS.map((key) => ({ key, value: conf[key] ?? "" })).find(({ value }) => value);
}

/** Unless it is told where they are, Spark uploads its jars anew for every application. */
export function sparkJars(project: Project, toolchain: Toolchain): Upload | undefined {
  if (placeOfJars(project, toolchain)) return undefined;
  const folder = path.join(toolchain.spark.path, "jars");
  const names = readdirSync(folder).sort();
  const members = Object.fromEntries(names.map((name) => [name, path.join(folder, name)]));
  return {
    what: `Spark ${toolchain.spark.version}`,
    folder: uploadFolder(project.store, "spark", fingerprint(...names)),
    files: async (scratch, { signal }) => ({
      [JARS]: await pack(path.join(scratch, JARS), members, toolchain, signal),
    }),
  };
}

/** Jars that lie on the nodes are judged by the same folder here, if there is one. An archive is not opened. */
export async function checkJars(
  project: Project,
  toolchain: Toolchain,
  cluster: Pick<Cluster, "names">,
): Promise<void> {
  const place = placeOfJars(project, toolchain);
  if (place?.key !== "spark.yarn.jars") return;
  const { version } = toolchain.spark;
  for (const pattern of place.value
    .split(",")
    .map((it) => it.trim())
    .filter(Boolean)) {
    const names = (await cluster.names(pattern.replace(/^local:(\/\/)?/, ""))) ?? [];
    const [there] = names.flatMap((name) => CORE.exec(name)?.[1] ?? []);
    if (there === undefined || version.startsWith(`${there}.`)) continue;
    throw new Failure(
      "spark-version",
      `spark.yarn.jars gives the nodes Spark ${there}, but the driver is Spark ${version}. ` +
        "Set the target's `spark_home` to the cluster's Spark, or remove spark.yarn.jars.",
    );
  }
}
