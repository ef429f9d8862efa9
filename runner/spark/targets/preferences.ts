import path from "node:path";
import { MODEL_KINDS, type Extra } from "../../project/file/model-kinds.ts";
import { resolvePath, type Project } from "../../project/file/project.ts";
import { findOnPath } from "../../base/system/executables.ts";
import type { Preference } from "../toolchain/choice.ts";
import type { Preferences } from "../toolchain/toolchain.ts";
import { usesKerberos } from "./kerberos.ts";
import { pinsFor } from "./needs.ts";

/** The editor's settings. An empty text counts as not set. */
export interface ToolSettings {
  python?: string;
  javaHome?: string;
}

/** How the editor hands its settings to a command that it opens in a terminal. */
export function settingsFromEnvironment(): ToolSettings {
  return { python: process.env.FEATURELOOM_PYTHON, javaHome: process.env.FEATURELOOM_JAVA_HOME };
}

/** What the user asked for on this machine: the project's target wins over the editor's settings. */
export function preferencesFor(project: Project | undefined, settings: ToolSettings = {}): Preferences {
  const fromSetting = (key: keyof ToolSettings): Preference | undefined =>
    settings[key] ? { path: settings[key], setting: `the setting featureloom.${key}` } : undefined;
  return {
    python: fromTarget(project, "python") ?? fromSetting("python"),
    javaHome: fromTarget(project, "java_home") ?? fromSetting("javaHome"),
    sparkHome: fromTarget(project, "spark_home"),
    // A Spark distribution decides for itself which libraries suit it.
    pins: project && !project.target.spark_home ? pinsFor(project) : undefined,
    pythonVersion: project?.target.python_version,
    packages: project?.packages,
    extras: project && extrasOf(project),
    kerberos: project && usesKerberos(project),
  };
}

/** The further libraries that the project's models need. */
export function extrasOf({ experiments }: Project): Extra[] {
  const types = Object.values(experiments).map(({ model }) => model.type);
  return [...new Set(types.flatMap((type) => MODEL_KINDS[type].extra ?? []))].sort();
}

function fromTarget(
  project: Project | undefined,
  key: "python" | "java_home" | "spark_home",
): Preference | undefined {
  const value = project?.target[key];
  if (!project || !value) return undefined;
  const { name } = project.target;
  const command = key === "python" && path.basename(value) === value ? findOnPath(value) : undefined;
  return {
    path: command ?? resolvePath(project, value, ["targets", name, key]),
    setting: `\`${key}\` of the target "${name}"`,
  };
}
