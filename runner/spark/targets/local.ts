import { readFile } from "node:fs/promises";
import os from "node:os";
import path from "node:path";
import { isRemote } from "../../base/locations.ts";
import type { Project } from "../../project/file/project.ts";
import { newScratch, removeScratch } from "../../base/system/scratch.ts";
import { machineMemory } from "../../base/system/memory.ts";
import { classArchiveOptions } from "../toolchain/class-archive.ts";
import type { SetupOptions } from "../toolchain/cache.ts";
import { ensureToolchain, type Toolchain } from "../toolchain/toolchain.ts";
import { connectorsKey, withConnectors } from "./connectors.ts";
import { siteDefaults } from "./site.ts";
import { checkHost, hostLaunch, hostVenue } from "./host.ts";
import { LOOPBACK } from "./invocation.ts";
import { preferencesFor, type ToolSettings } from "./preferences.ts";
import {
  hasOtherMaster,
  QUIET_FOR_SCRIPTS,
  singleMachineConf,
  sparkOptions,
  type Machine,
} from "./spark-options.ts";
import type { Target } from "./target.ts";
import { withoutCallersVariables } from "./variables.ts";

/** Spark in one JVM on this machine, reading the project where it lies. */
export function localTarget(project: Project, settings: ToolSettings): Target {
  const { target, root } = project;
  const preferences = preferencesFor(project, settings);
  const tools = (options: SetupOptions): Promise<Toolchain> => {
    checkHost(project);
    return ensureToolchain(preferences, options);
  };
  return {
    key: JSON.stringify([root, target, preferences, usesDefaultFileSystem(project), connectorsKey(project)]),
    carry: (request, options, answer) => answer(request, options),
    ...(!hasOtherMaster(target) && { toolsToStay: tools }),
    async prepare(job, options) {
      const toolchain = await tools(options);
      // Spark would copy a `file:` jar at every start, and one of them has 650 MB.
      const venue = hostVenue(
        toolchain,
        siteDefaults(project, toolchain),
        hasOtherMaster(target) ? "file" : "local",
      );
      const connected = await withConnectors(project, venue, options);
      // A driver that has to be killed cannot remove its own temporary files.
      const scratch = job.kind === "driver" ? await newScratch() : undefined;
      const conf = {
        ...singleMachineConf(target, await thisMachine()),
        // A cluster's configuration would claim plain paths.
        ...(!usesDefaultFileSystem(project) && { "spark.hadoop.fs.defaultFS": "file:///" }),
        ...(scratch && { "spark.sql.warehouse.dir": path.join(scratch, "warehouse") }),
        // Spark's parts talk over loopback ports, which are open to other users unless they ask for a secret.
        ...(job.kind === "driver" && !hasOtherMaster(target) && { "spark.authenticate": "true" }),
        ...(job.kind === "script" && QUIET_FOR_SCRIPTS),
        ...(job.kind === "driver" && job.hasPage === false && { "spark.ui.enabled": "false" }),
      };
      const launch = hostLaunch(project, toolchain, job, sparkOptions(connected.target, conf));
      const javaOptions = launch.env?.SPARK_SUBMIT_OPTS ?? process.env.SPARK_SUBMIT_OPTS ?? "";
      const env = {
        ...LOOPBACK,
        ...(scratch && { ...withoutCallersVariables(), SPARK_LOCAL_DIRS: scratch }),
        ...launch.env,
        ...(scratch && { SPARK_SUBMIT_OPTS: `${classArchiveOptions(toolchain)} ${javaOptions}` }),
      };
      return {
        scratch,
        launch: { ...launch, env },
        release: () => (scratch ? removeScratch(scratch) : Promise.resolve()),
      };
    },
  };
}

/** A URL without a host, such as `hdfs:///data`, takes it from HADOOP_CONF_DIR. */
function usesDefaultFileSystem({ store, datasets, vars, visits = [] }: Project): boolean {
  const locations = [
    store,
    ...Object.values(datasets).map((dataset) => dataset.path ?? ""),
    ...visits.map(({ location }) => location),
    ...Object.values(vars),
  ];
  return locations.some((location) => isRemote(location) && location.includes(":///"));
}

async function thisMachine(): Promise<Machine> {
  const hugePages = await readFile("/sys/kernel/mm/transparent_hugepage/enabled", "utf8").catch(() => "");
  return {
    cores: os.availableParallelism(),
    memoryBytes: machineMemory(),
    offersHugePages: hugePages.includes("[madvise]"),
  };
}
