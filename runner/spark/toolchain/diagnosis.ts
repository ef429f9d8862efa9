import { toFailure, type Problem } from "../../base/errors.ts";
import { cachePath } from "./cache.ts";
import type { Choice } from "./choice.ts";
import { isInstalled } from "./environment.ts";
import { EXTRAS, missingExtras } from "./extras.ts";
import { findJava } from "./java.ts";
import { managedJava } from "./managed-java.ts";
import { choosePython, environmentFor, plannedSpark, type Preferences } from "./toolchain.ts";
import { checkWheelsExist } from "./wheels.ts";

/** Which Python, Spark and Java a run would use, and why. A tool is null where there is none yet. */
export interface Diagnosis {
  python: Choice | null;
  spark: Choice | null;
  java: Choice | null;
  /** Sentences on the Javas that were found first and do not suit. */
  passedOver: string[];
  cache: string;
  /** Lines on the connectors that the project's data needs, if it needs any. */
  connectors?: string[];
  /** Lines on a container engine or a cluster, if the target has one. */
  target?: string[];
  /** Empty when a run can start at once. The code `not-installed` marks what set-up would mend. */
  problems: Problem[];
}

/** Looks, and installs nothing. */
export async function diagnose(preferences: Preferences = {}): Promise<Diagnosis> {
  const problems: Problem[] = [];
  const attempt = async <T>(check: () => T | Promise<T>): Promise<T | undefined> => {
    try {
      return await check();
    } catch (error) {
      problems.push(toFailure(error).problem);
      return undefined;
    }
  };
  const absent = (what: string): void => {
    problems.push({ code: "not-installed", message: `${what} yet. Run \`featureloom setup\`.` });
  };

  const fallBack = async (spark: string): Promise<Choice | undefined> => {
    const java = await managedJava(spark, preferences);
    if (!java) absent("No Java that suits is installed");
    return java;
  };

  const installed = await attempt(
    () => preferences.python !== undefined || isInstalled(environmentFor(preferences)),
  );
  if (installed === false) {
    absent("Python's packages and Spark are not installed");
    await attempt(checkWheelsExist);
  }
  const tools = installed ? await attempt(() => choosePython(preferences)) : undefined;
  for (const name of tools ? missingExtras(tools.python, preferences.extras) : [])
    absent(`${EXTRAS[name].title} is not installed`);
  const spark = installed === false ? plannedSpark(preferences) : tools?.spark.version;

  const search =
    spark && preferences.pins !== "connect" ? await attempt(() => findJava(spark, preferences)) : undefined;
  const java = spark && search ? (search.java ?? (await attempt(() => fallBack(spark)))) : undefined;

  return {
    python: shown(tools?.python),
    spark: shown(tools?.spark),
    java: shown(java),
    passedOver: search?.passedOver ?? [],
    cache: cachePath(),
    problems,
  };
}

function shown(choice: Choice | undefined): Choice | null {
  return choice ? { path: choice.path, version: choice.version, reason: choice.reason } : null;
}

/** The choices as text, for a terminal or an output channel. Problems are the caller's to show. */
export function describeChoices(diagnosis: Diagnosis): string {
  const { python, spark, java, passedOver, cache, connectors = [], target } = diagnosis;
  const data = connectors.map((line, at) => `${at === 0 ? "Data    " : "        "}${line}`);
  // A container has its own tools.
  if (!python && target) return [...target, ...data].join("\n");
  const tool = (name: string, choice: Choice | null): string[] =>
    choice ? [`${name}${choice.version}, ${choice.reason}`, `        ${choice.path}`] : [`${name}none`];
  return [
    ...tool("Python  ", python),
    ...tool("Spark   ", spark),
    ...(java || !target ? tool("Java    ", java) : []),
    ...passedOver.map((sentence) => `        Passed over: ${sentence}`),
    ...data,
    `Cache   ${cache}`,
    ...(target ?? []),
  ].join("\n");
}
