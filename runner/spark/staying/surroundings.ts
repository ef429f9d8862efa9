// What a driver has read once and for all. When it changes, the driver is of no more use.
import { stat } from "node:fs/promises";
import path from "node:path";
import { installedPath } from "../../base/system/installation.ts";
import { ownPython } from "../../base/system/own-code.ts";
import type { Project } from "../../project/file/project.ts";
import { PROJECT_FILE } from "../../project/file/schema.ts";
import { codeFingerprint, listingFingerprint } from "../../project/store/fingerprints.ts";
import { PYTHON_SOURCE } from "../targets/host.ts";
import { givenConf, takeOption } from "../targets/spark-options.ts";
import { fingerprint } from "../toolchain/cache.ts";
import type { Tools } from "../toolchain/toolchain.ts";

export const KEEPER = installedPath("dist", "keeper.cjs");

const FILE_OPTIONS = [
  "--jars",
  "--py-files",
  "--files",
  "--archives",
  "--properties-file",
  "--driver-class-path",
];
const FILE_SETTINGS = /^spark\.(jars|files|archives|submit\.pyFiles|driver\.extraClassPath)$/;

export interface Surroundings {
  root: string;
  /** Files and folders, which need not exist. */
  files: string[];
}

export function surroundingsOf({ root, target }: Project, { python, spark, java }: Tools): Surroundings {
  const variables = { ...process.env, ...target.environment };
  const lists = [
    ...FILE_OPTIONS.map((option) => takeOption(target.spark_args, option).value ?? ""),
    ...Object.entries(givenConf(target)).flatMap(([key, value]) => (FILE_SETTINGS.test(key) ? value : [])),
  ];
  const named = lists
    .flatMap((list) => list.replace(/(file|local):(\/\/)?/g, "").split(new RegExp(`[,${path.delimiter}]`)))
    .map((file) => file.replace(/#.*|\*.*/, ""));
  const files = [
    python.path,
    java ? path.join(java.path, "release") : "",
    variables.SPARK_CONF_DIR ?? path.join(spark.path, "conf"),
    variables.HADOOP_CONF_DIR ?? "",
    ...named,
  ];
  const resolved = files.filter(Boolean).map((file) => path.resolve(root, file));
  // A folder that holds the project changes with every run.
  return { root, files: resolved.filter((file) => path.relative(file, root).startsWith("..")) };
}

/** The editor and the command line are installed apart, so for sharing only their code's content counts. */
export async function ownCodeFingerprint(): Promise<string> {
  return fingerprint((await ownPython()).release, await codeFingerprint(KEEPER));
}

/** What a keeper watches: those, and the installation that it was started from. */
export function withInstallation({ root, files }: Surroundings): Surroundings {
  return { root, files: [...files, KEEPER, path.join(PYTHON_SOURCE, "featureloom")] };
}

export async function stateOf({ root, files }: Surroundings): Promise<string> {
  // A folder that is made anew under the same name is not the one that Java works in.
  const folder = await stat(root, { bigint: true }).catch(() => undefined);
  const projectFile = await stat(path.join(root, PROJECT_FILE)).catch(() => undefined);
  const listed = await Promise.all(files.map((file) => listingFingerprint(file).catch(() => "unreadable")));
  return fingerprint(String(folder?.ino), String(!projectFile), ...listed);
}
