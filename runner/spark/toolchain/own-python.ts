import * as z from "zod";
import { Failure } from "../../base/errors.ts";
import { installedPath } from "../../base/system/installation.ts";
import { runProgram } from "../../base/system/processes.ts";
import { isAtLeast, type Choice, type Preference } from "./choice.ts";
import { EXTRA_NAMES } from "./extras.ts";
import type { Extra } from "../../project/file/model-kinds.ts";

const OLDEST_PYTHON = "3.10";

/** Import names, each with the name to install. PySpark is apart: it may come from `spark_home`. */
const LIBRARIES = { pandas: "pandas", pyarrow: "pyarrow", xgboost: "xgboost", sklearn: "scikit-learn" };

/** Finds the libraries without importing them, which would take seconds. */
const PROBE = `
import sys
sys.path = [entry for entry in sys.path if entry]
import importlib.util, json, os, platform, runpy
specs = {name: importlib.util.find_spec(name) for name in sys.argv[3:]}
found = {name: spec.submodule_search_locations[0] for name, spec in specs.items() if spec and spec.origin}
spark = sys.argv[2] or found.get("pyspark") or os.environ.get("SPARK_HOME", "")
outdated = runpy.run_path(sys.argv[1])["outdated"](spark) if sys.version_info >= (3, 10) else []
print(json.dumps({"path": sys.executable, "version": platform.python_version(), "found": found, "outdated": outdated}))
`;

const probed = z.object({
  path: z.string(),
  version: z.string(),
  found: z.record(z.string(), z.string()),
  outdated: z.array(z.string()),
});

export interface OwnPython extends Choice {
  /** The folder of the PySpark that is installed in it, if any. */
  pyspark: string | undefined;
  has: Extra[];
  hasGrpc: boolean;
}

/** Checks an interpreter that the user chose. Nothing is ever installed into it. */
export async function inspectPython({ path, setting }: Preference, sparkHome = ""): Promise<OwnPython> {
  const remedy = `change ${setting}, or remove it to use the Python that Featureloom manages`;
  const check = installedPath("runner", "python", "featureloom", "driver", "libraries.py");
  const argv = [
    path,
    "-c",
    PROBE,
    check,
    sparkHome,
    "pyspark",
    "grpc",
    ...Object.keys(LIBRARIES),
    ...EXTRA_NAMES,
  ];
  const { exitCode, stdout, stderr } = await runProgram({ argv }, { timeout: 60_000 });
  const answer = stdout.split("\n").findLast((line) => line.startsWith('{"path"'));
  if (exitCode !== 0 || !answer) {
    const cause = exitCode === undefined ? "" : ` (${stderr.trim().split("\n").at(-1) ?? ""})`;
    throw new Failure("python-unusable", `${path} does not run as Python 3${cause}. To go on, ${remedy}.`);
  }

  const { found, outdated, ...python } = probed.parse(JSON.parse(answer));
  if (!isAtLeast(python.version, OLDEST_PYTHON)) {
    throw new Failure(
      "python-version",
      `Found Python ${python.version} at ${path}, but Featureloom needs ${OLDEST_PYTHON} or later. To go on, ${remedy}.`,
    );
  }
  const missing = Object.entries(LIBRARIES).flatMap(([module, name]) => (module in found ? [] : name));
  if (missing.length > 0) {
    throw new Failure(
      "python-packages",
      `The Python at ${path} lacks ${missing.join(", ")}. Install what is missing there, or ${remedy}.`,
    );
  }
  if (outdated.length > 0) {
    throw new Failure(
      "python-packages",
      `The Python at ${path} has ${outdated.join(", and ")}. Upgrade it there, or ${remedy}.`,
    );
  }
  const has = EXTRA_NAMES.filter((name) => name in found);
  return { ...python, reason: `from ${setting}`, pyspark: found.pyspark, has, hasGrpc: "grpc" in found };
}
