import { randomBytes } from "node:crypto";
import { mkdir } from "node:fs/promises";
import os from "node:os";
import path from "node:path";
import { withPaths, withPathsBack, type RequestFiles } from "../../../contract/request-files.ts";
import { Failure } from "../../../base/errors.ts";
import type { Project } from "../../../project/file/project.ts";
import type { Launch } from "../../../base/system/processes.ts";
import { cachePath } from "../../toolchain/cache.ts";
import { managedBuild } from "../../toolchain/connectors.ts";
import { ensureJava } from "../../toolchain/toolchain.ts";
import { connectorsKey, withConnectors, withS3Keys, type Venue } from "../connectors.ts";
import { needsOf, pinsFor } from "../needs.ts";
import { invocation, LOOPBACK, pythonEnv } from "../invocation.ts";
import { extrasOf } from "../preferences.ts";
import { Secrets } from "../../../project/file/secrets.ts";
import { QUIET_FOR_SCRIPTS, singleMachineConf, sparkOptions, takeOption } from "../spark-options.ts";
import type { Job, LaunchOptions, PreparedLaunch, Target } from "../target.ts";
import { Engine, type EngineFacts } from "./engine.ts";
import { ensureImage, imageFor } from "./image.ts";
import { ensureLibrary, libraryFolder } from "./library.ts";
import { containerPath, hostPath, mountOption, mountsFor, type Mount } from "./mounts.ts";
import { userOptions } from "./user.ts";

/** Spark in one JVM in a container, with the project mounted. */
export function dockerTarget(project: Project, request: RequestFiles): Target {
  const mounts = mountsFor(project, request);
  return {
    key: JSON.stringify([
      project.root,
      project.target,
      project.packages,
      extrasOf(project),
      mounts,
      pinsFor(project),
      connectorsKey(project),
    ]),
    prepare: (job, options) => prepare(project, mounts, job, options),
    async carry(outside, options, answer) {
      const inside = await withPaths(outside, containerPath);
      // Spark's web page is out of reach in a container that has a network of its own.
      const reachable = takeOption(project.target.docker_args ?? [], "--network").value === "host";
      const value = await answer(inside, {
        ...options,
        onStarted: (event) => options.onStarted?.(reachable ? event : { ...event, url: null }),
      });
      return withPathsBack(value, (text) => hostPath(text, mounts));
    },
  };
}

async function prepare(
  project: Project,
  mounts: Mount[],
  job: Job,
  options: LaunchOptions,
): Promise<PreparedLaunch> {
  const { target } = project;
  const engine = new Engine(target);
  const image = await imageFor(project);
  const problems: string[] = [];
  let facts: EngineFacts = { cores: os.availableParallelism(), memory: os.totalmem(), rootless: false };
  try {
    facts = await engine.facts(options.signal);
    await ensureImage(engine, image, options);
  } catch (error) {
    if (!options.dryRun || !(error instanceof Failure)) throw error;
    problems.push(error.message);
  }

  await ensureLibrary();
  if (needsOf(project).length > 0) await mkdir(cachePath("jars"), { recursive: true });
  // An engine would make a missing folder as root, or refuse it.
  for (const mount of mounts.filter(({ writable }) => writable && !options.dryRun)) {
    await mkdir(mount.path, { recursive: true });
  }

  const name = `featureloom-${randomBytes(6).toString("hex")}`;
  const connected = withS3Keys(await withConnectors(project, containerVenue(project, options), options));
  const inside = insideContainer(connected, job, facts);
  const variables = Object.entries(inside.env ?? {}).filter(([key, value]) => value && !(key in engine.env));
  // A command line is open to every user of the machine, so a secret goes through the client's environment.
  const secrets = new Secrets(connected.target);
  const hidden = Object.fromEntries(variables.filter(([, value = ""]) => secrets.mask(value) !== value));
  const argv = [
    ...[engine.program, "run", "--init", "--interactive", "--name", name],
    // `release` removes it too, but not if the runner is killed.
    ...(job.kind === "script" && (await engine.losesExitCodes()) ? [] : ["--rm"]),
    ...(job.kind === "shell" && process.stdin.isTTY ? ["--tty"] : []),
    ...(await userOptions(facts)),
    ...mounts.flatMap(mountOption),
    ...["--workdir", containerPath(project.root)],
    ...variables.flatMap(([key, value = ""]) => ["--env", key in hidden ? key : `${key}=${value}`]),
    ...(target.docker_args ?? []),
    ...[image.name, ...inside.argv],
  ];
  return {
    launch: { argv, env: { ...engine.env, ...hidden }, cwd: project.root },
    problems,
    async release({ warn }) {
      if (options.dryRun || (await engine.remove(name))) return;
      warn(`The container may still be running. Remove it with: ${engine.program} rm --force ${name}`);
    },
  };
}

/** The jars are fetched on this machine, where the user's Maven settings are. */
export function containerVenue(project: Project, options: LaunchOptions): Venue {
  const build = managedBuild(pinsFor(project));
  return {
    build,
    site: {},
    javaHome: async () => (await ensureJava(build.version, {}, options)).path,
    urlOf: (jar) => `local://${encodeURI(containerPath(jar))}`,
  };
}

/** The target's `python`, `java_home` and `spark_home` are paths in the image. */
function insideContainer(project: Project, job: Job, { cores, memory }: EngineFacts): Launch {
  const { target } = project;
  const { python = "python3", spark_home: sparkHome } = target;
  const source = containerPath(libraryFolder());
  const conf = {
    ...singleMachineConf(target, { cores, memoryBytes: memory }),
    "spark.sql.warehouse.dir": "/tmp/warehouse",
    ...(job.kind === "script" && QUIET_FOR_SCRIPTS),
  };
  const { argv, env } = invocation(seenFromInside(job), sparkOptions(target, conf), {
    python,
    sparkProgram: (name) => (sparkHome ? path.posix.join(sparkHome, "bin", name) : name),
    driverFile: (name) => `${source}/featureloom/driver/${name}`,
  });
  const importable = job.kind === "driver" ? undefined : containerPath(project.root);
  return {
    argv,
    env: {
      ...{ HOME: "/tmp", JAVA_HOME: target.java_home, SPARK_HOME: sparkHome },
      ...{ PYSPARK_PYTHON: python, PYSPARK_DRIVER_PYTHON: python },
      ...LOOPBACK,
      ...pythonEnv(project, "linux"),
      PYTHONPATH: [source, target.environment.PYTHONPATH, importable].filter(Boolean).join(":"),
      ...env,
    },
  };
}

function seenFromInside(job: Job): Job {
  if (job.kind === "script") return { ...job, file: containerPath(job.file) };
  return job.kind === "shell" && job.scope ? { ...job, scope: containerPath(job.scope) } : job;
}
