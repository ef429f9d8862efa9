import { existsSync } from "node:fs";
import path from "node:path";
import type { SetupOptions } from "./cache.ts";
import { isAtLeast, type Choice, type Preference } from "./choice.ts";
import * as managed from "./environment.ts";
import { EXTRA_NAMES, installedExtras, installExtra, missingExtras, type Interpreter } from "./extras.ts";
import type { Extra } from "../../project/file/model-kinds.ts";
import { findJava, type JavaWishes } from "./java.ts";
import { installJava, managedJava } from "./managed-java.ts";
import { inspectPython } from "./own-python.ts";
import { clientIn, sparkAt, sparkFor, type Spark } from "./spark.ts";

/** What the user asked for. The rest is found or installed. */
export interface Preferences extends JavaWishes {
  python?: Preference;
  sparkHome?: Preference;
  /** Which managed environment to use when `python` is not given. By default, the one that suits Spark. */
  pins?: managed.Pins;
  pythonVersion?: string;
  /** Requirements to add to the managed environment. */
  packages?: readonly string[];
  extras?: readonly Extra[];
}

/** All that a client of Spark Connect needs. */
export interface Tools {
  python: Choice & Interpreter;
  spark: Spark;
  java?: Choice;
}

export interface Toolchain extends Tools {
  java: Choice;
}

export const MANAGED = "managed by Featureloom";

/** Chooses Python, Spark and Java, installing what is missing. Once installed, it starts no process. */
export async function ensureToolchain(
  preferences: Preferences = {},
  options: SetupOptions = {},
): Promise<Toolchain> {
  // A Java that cannot be had should not cost the user a minute of downloads first.
  if (isYetToInstall(preferences)) await installedJava(plannedSpark(preferences), preferences);
  const { python, spark } = await ensurePython(preferences, options);
  return { python, spark, java: await ensureJava(spark.version, preferences, options) };
}

export async function ensurePython(preferences: Preferences, options: SetupOptions): Promise<Tools> {
  if (isYetToInstall(preferences)) await managed.install(environmentFor(preferences), options);
  const { python, spark } = await choosePython(preferences);
  for (const name of missingExtras(python, preferences.extras)) await installExtra(name, python, options);
  return { python, spark };
}

export async function ensureJava(spark: string, wishes: JavaWishes, options: SetupOptions): Promise<Choice> {
  return (await installedJava(spark, wishes)) ?? installJava(spark, options);
}

function isYetToInstall(preferences: Preferences): boolean {
  return !preferences.python && !managed.isInstalled(environmentFor(preferences));
}

async function installedJava(spark: string, wishes: JavaWishes): Promise<Choice | undefined> {
  return (await findJava(spark, wishes)).java ?? managedJava(spark, wishes);
}

/** A Spark distribution brings its own PySpark, which works only with libraries of its time. */
export function environmentFor({
  pins,
  packages,
  pythonVersion,
  sparkHome,
}: Preferences): managed.ManagedEnvironment {
  const isSpark3 = sparkHome && !isAtLeast(sparkAt(sparkHome).version, "4");
  return managed.managedEnvironment(pins ?? (isSpark3 ? "spark35" : "runtime"), packages, pythonVersion);
}

/** The version of Spark that the managed Python will run, known before anything is installed. */
export function plannedSpark({ sparkHome, pins }: Preferences): string {
  return sparkHome ? sparkAt(sparkHome).version : managed.pinnedSpark(pins);
}

/** The Python, which must be installed by now, and the Spark that goes with it. */
export async function choosePython(preferences: Preferences): Promise<Tools> {
  const chosenSpark = preferences.sparkHome && sparkAt(preferences.sparkHome);
  if (preferences.python) {
    const own = await inspectPython(preferences.python, chosenSpark?.path);
    const python = { path: own.path, version: own.version, reason: own.reason, has: own.has };
    return { python, spark: chosenSpark ?? (preferences.pins === "connect" ? clientIn(own) : sparkFor(own)) };
  }
  const environment = environmentFor(preferences);
  const has = EXTRA_NAMES.filter((name) => existsSync(path.join(managed.sitePackages(environment), name)));
  return {
    python: { path: environment.python, version: managed.pythonVersion(environment), reason: MANAGED, has },
    spark: chosenSpark ?? {
      path: path.join(managed.sitePackages(environment), "pyspark"),
      version: plannedSpark(preferences),
      reason: MANAGED,
      pythonPath: [],
    },
  };
}

/** Makes Spark's scripts, the driver and local workers use this toolchain, whatever the shell has set. */
export function toolchainEnv({ python, spark, java }: Tools): Record<string, string> {
  return {
    ...(java && { JAVA_HOME: java.path }),
    SPARK_HOME: spark.path,
    PYSPARK_PYTHON: python.path,
    PYSPARK_DRIVER_PYTHON: python.path,
    FEATURELOOM_EXTRAS: installedExtras(python).join(path.delimiter),
  };
}
