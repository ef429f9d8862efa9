import { existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { Failure } from "../../base/errors.ts";
import { isAtLeast, type Choice, type Preference } from "./choice.ts";
import type { OwnPython } from "./own-python.ts";

const OLDEST_SPARK = "3.5";
const OLDEST_CONNECT = "4.0";

export interface Spark extends Choice {
  /** What must be on PYTHONPATH for `import pyspark` to give this Spark. */
  pythonPath: string[];
}

/** A Spark distribution, which carries its own PySpark. */
export function sparkAt({ path: home, setting }: Preference): Spark {
  const version = supportedVersion(home, `Change ${setting}.`);
  const archives = path.join(home, "python", "lib");
  const pythonPath = namesIn(archives)
    .filter((name) => name.endsWith(".zip"))
    .map((name) => path.join(archives, name));
  return { path: home, version, reason: `from ${setting}`, pythonPath };
}

/** The Spark that goes with the user's own Python: its PySpark, else the one that SPARK_HOME names. */
export function sparkFor(python: OwnPython): Spark {
  if (python.pyspark) {
    const version = supportedVersion(python.pyspark, "Upgrade PySpark there, or set `spark_home`.");
    return { path: python.pyspark, version, reason: "installed in that Python", pythonPath: [] };
  }
  if (process.env.SPARK_HOME) return sparkAt({ path: process.env.SPARK_HOME, setting: "SPARK_HOME" });
  throw new Failure(
    "python-packages",
    `The Python at ${python.path} lacks pyspark. Install it there, or set the target's \`spark_home\`.`,
  );
}

/** PySpark as a client of Spark Connect, which may have no jars, as that of `databricks-connect` has none. */
export function clientIn(python: OwnPython): Spark {
  const file = python.pyspark && path.join(python.pyspark, "version.py");
  const version =
    file && existsSync(file)
      ? /__version__.*?["'](.+?)["']/.exec(readFileSync(file, "utf8"))?.[1]
      : undefined;
  if (python.pyspark && python.hasGrpc && version && isAtLeast(version, OLDEST_CONNECT))
    return { path: python.pyspark, version, reason: "installed in that Python", pythonPath: [] };
  throw new Failure(
    "python-packages",
    `The Python at ${python.path} has no client of Spark Connect ${OLDEST_CONNECT} or later. Install pyspark-client there.`,
  );
}

function supportedVersion(home: string, remedy: string): string {
  const jars = namesIn(path.join(home, "jars"));
  const [version] = jars.flatMap((name) => /^spark-core_[\d.]+-(\d+\.\d+\.\d+)/.exec(name)?.[1] ?? []);
  if (!version)
    throw new Failure("spark-unusable", `${home} has no jars/spark-core, so it is not Spark. ${remedy}`);
  if (isAtLeast(version, OLDEST_SPARK)) return version;
  throw new Failure(
    "spark-version",
    `Found Spark ${version} at ${home}, but Featureloom needs ${OLDEST_SPARK} or later. ${remedy}`,
  );
}

function namesIn(folder: string): string[] {
  return existsSync(folder) ? readdirSync(folder) : [];
}
