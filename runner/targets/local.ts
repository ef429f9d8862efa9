import { mkdtemp, rm } from "node:fs/promises";
import os from "node:os";
import path from "node:path";
import { Failure } from "../errors.ts";
import type { Project } from "../project/project.ts";
import { installedPath } from "../system/installation.ts";
import type { Launch } from "../system/processes.ts";
import { ensureToolchain, toolchainEnv, type Toolchain } from "../toolchain/toolchain.ts";
import { windowsProblem } from "../toolchain/windows.ts";
import { preferencesFor, type ToolSettings } from "./preferences.ts";
import { singleMachineConf, sparkOptions, submitArgsVariable, timeZone } from "./spark-options.ts";
import type { Target } from "./target.ts";

/** Spark in one JVM on this machine, reading the project where it lies. */
export function localTarget(project: Project, settings: ToolSettings): Target {
  const { target, root } = project;
  const preferences = preferencesFor(project, settings);
  return {
    key: JSON.stringify([root, target, preferences]),
    async driver(options) {
      const problem = windowsProblem(
        process.platform,
        target.environment.HADOOP_HOME ?? process.env.HADOOP_HOME,
      );
      if (problem) throw new Failure(problem.code, problem.message);
      const toolchain = await ensureToolchain(preferences, options);
      const scratch = await mkdtemp(path.join(os.tmpdir(), "featureloom-"));
      const conf = {
        ...singleMachineConf(target, os.availableParallelism(), availableMemory()),
        "spark.sql.warehouse.dir": path.join(scratch, "warehouse"),
      };
      const env = {
        SPARK_LOCAL_DIRS: scratch,
        ...localEnv(project, toolchain),
        PYSPARK_SUBMIT_ARGS: submitArgsVariable(sparkOptions(target, conf)),
      };
      const script = installedPath("runner", "python", "featureloom", "driver", "__main__.py");
      return {
        launch: { argv: [toolchain.python.path, script], env, cwd: root },
        release: () => rm(scratch, { recursive: true, force: true, maxRetries: 3 }).catch(() => undefined),
      };
    },
  };
}

/** Inside a container the limit may be far below the machine's memory. */
function availableMemory(): number {
  return Math.min(os.totalmem(), process.constrainedMemory() || Infinity);
}

function localEnv({ target }: Project, toolchain: Toolchain): Launch["env"] {
  const pythonPath = [
    installedPath("runner", "python"),
    ...toolchain.spark.pythonPath,
    target.environment.PYTHONPATH,
  ];
  return {
    ...toolchainEnv(toolchain),
    SPARK_LOCAL_IP: "127.0.0.1",
    SPARK_LOCAL_HOSTNAME: "localhost",
    TZ: timeZone(target),
    // A project's own `random.py` must not shadow Python's, nor an old .pyc outlive an edit.
    PYTHONSAFEPATH: "1",
    PYTHONDONTWRITEBYTECODE: "1",
    PYTHONUNBUFFERED: "1",
    PYTHONUTF8: "1",
    PYTHONHASHSEED: "0",
    PYTHONHOME: undefined,
    SPARK_REMOTE: undefined,
    ...target.environment,
    PYTHONPATH: pythonPath.filter(Boolean).join(path.delimiter),
  };
}
