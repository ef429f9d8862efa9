// Spark's programs on this machine: for the local target, and as the client of a cluster.
import path from "node:path";
import { pathToFileURL } from "node:url";
import { Failure, type Problem } from "../../base/errors.ts";
import type { Project } from "../../project/file/project.ts";
import { installedPath } from "../../base/system/installation.ts";
import type { Launch } from "../../base/system/processes.ts";
import { toolchainEnv, type Toolchain, type Tools } from "../toolchain/toolchain.ts";
import { windowsProblem } from "../toolchain/windows.ts";
import { invocation, pythonEnv } from "./invocation.ts";
import type { Venue } from "./connectors.ts";
import { buildAt } from "../toolchain/connectors.ts";
import { timeZone, type SparkConf } from "./spark-options.ts";
import type { Job } from "./target.ts";
import { zoneProblem } from "./time-zone.ts";
import { hadoopHome, pastCmd, shareProblem, windowsEnv } from "./windows.ts";

export const PYTHON_SOURCE = installedPath("runner", "python");

/** Why this machine cannot run the target's Spark, whichever tools are installed. */
export function hostProblems(project: Project | undefined): Problem[] {
  const zone = project ? timeZone(project.target) : "UTC";
  const hasDriver = project?.target.deploy_mode !== "cluster";
  const hasHadoop = project?.target.type !== "connect";
  return [
    hasHadoop ? windowsProblem(process.platform, hadoopHome(project)) : undefined,
    shareProblem(project && hasHadoop ? [project.root, project.store] : []),
    hasDriver ? zoneProblem(zone, process.platform) : undefined,
  ].flatMap((problem) => problem ?? []);
}

export function checkHost(project: Project): void {
  const [problem] = hostProblems(project);
  if (problem) throw new Failure(problem.code, problem.message);
}

export function hostLaunch(project: Project, toolchain: Toolchain, job: Job, options: string[]): Launch {
  const suffix = process.platform === "win32" ? ".cmd" : "";
  const driverFile = (name: string): string => path.join(PYTHON_SOURCE, "featureloom", "driver", name);
  const safe = pastCmd(project, job, driverFile("script.py"));
  const { argv, env } = invocation(safe.job, options, {
    python: toolchain.python.path,
    sparkProgram: (name) => path.join(toolchain.spark.path, "bin", name + suffix),
    driverFile,
  });
  // The driver loads project modules itself, so as to notice when they change.
  const importable = job.kind === "driver" ? [] : [project.root];
  return {
    argv,
    env: { ...hostEnv(project, toolchain, importable), ...env, ...safe.env },
    cwd: project.root,
  };
}

/** Spark on this machine, as `withConnectors` must know it. */
export function hostVenue(toolchain: Toolchain, site: SparkConf, scheme: "file" | "local"): Venue {
  return {
    build: buildAt(toolchain.spark),
    site,
    javaHome: () => Promise.resolve(toolchain.java.path),
    urlOf: (jar) => `${scheme}://${pathToFileURL(jar).pathname}`,
  };
}

export function hostEnv(project: Project, toolchain: Tools, importable: string[] = []): Launch["env"] {
  const { environment } = project.target;
  const pythonPath = [PYTHON_SOURCE, ...toolchain.spark.pythonPath, environment.PYTHONPATH, ...importable];
  return {
    PYTHONHOME: undefined,
    SPARK_REMOTE: undefined,
    FEATURELOOM_CONNECT: undefined,
    ...pythonEnv(project, process.platform),
    ...toolchainEnv(toolchain),
    ...windowsEnv(project),
    PYTHONPATH: pythonPath.filter(Boolean).join(path.delimiter),
  };
}
