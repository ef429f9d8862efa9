import path from "node:path";
import type { Launch } from "../base/system/processes.ts";
import { withScratch } from "../base/system/scratch.ts";
import { discoverExtractors } from "../project/extractors/discover.ts";
import { pick, withTarget, type Project } from "../project/file/project.ts";
import { createStore, writeJson } from "../project/store/files.ts";
import { PYTHON_SOURCE } from "../spark/targets/host.ts";
import { hasOtherMaster } from "../spark/targets/spark-options.ts";
import { setupOptions } from "../spark/targets/target.ts";
import { targetOf } from "../spark/targets/targets.ts";
import type { Context } from "./context.ts";
import { experimentFor } from "./experiment-for.ts";
import { scopeFor } from "./request/ask.ts";
import { prepareEveryDataset } from "./request/dataset-sources.ts";

const USUAL_ROWS = 10_000;

/** One task at a time, whose Python worker is a thread of the driver: see `featureloom/debugging`. */
const WORKERS_IN_THE_DRIVER = {
  "spark.master": "local[1]",
  "spark.python.use.daemon": "false",
  "spark.python.worker.module": "featureloom.debugging.worker",
};

export interface DebugOptions {
  name: string;
  experiment?: string;
  /** Whether the program brings its own debugger, Python's, which stops on entering the extractor. */
  usesPdb: boolean;
  /** Runs a Python with a program, and gives the exit code. */
  start: (launch: Launch) => Promise<number>;
}

/** Computes one extractor on a sample, in a driver of its own on this machine. */
export async function debugExtractor(given: Context, options: DebugOptions): Promise<number> {
  const { name, usesPdb, start } = options;
  const { project, hostsWorkers } = forDebugging(given.project);
  const context = { ...given, project };
  if (project.target.name !== given.project.target.name)
    given.onEvent?.({
      type: "progress",
      message: "No debugger reaches a container, so this runs on the local target",
    });
  const extractors = await discoverExtractors(project);
  const { kind } = pick("extractor", Object.fromEntries(extractors.map((it) => [it.name, it])), name);
  const add = kind === "feature" ? [name] : [];
  const found = await scopeFor(context, options.experiment ?? experimentFor(project, [name]), {
    add,
    extractors,
  });
  await createStore(project.localStore);
  const scope = { ...found, datasets: await prepareEveryDataset(context, found) };
  const target = targetOf(project, given.session.settings, { scope });
  let exitCode = 1;
  try {
    await target.carry({ scope }, context, (carried) =>
      withScratch(async (folder) => {
        const opening = path.join(folder, "opening.json");
        // A debugger can change variables, so nothing that it computes may reach the real cache.
        const apart = { ...carried.scope, store: `${carried.scope.store}/debug` };
        await writeJson(opening, { scope: apart, name, usesPdb, hostsWorkers });
        const { launch, release } = await target.prepare(
          { kind: "driver", hasPage: false },
          setupOptions(context),
        );
        const argv = [launch.argv[0] ?? "", path.join(PYTHON_SOURCE, "featureloom", "driver", "debug.py")];
        try {
          exitCode = await start({ ...launch, argv, env: { ...launch.env, FEATURELOOM_SCOPE: opening } });
        } finally {
          const warn = (message: string): void =>
            given.onEvent?.({ type: "warning", code: "not-stopped", message });
          await release({ orderly: exitCode === 0, warn });
        }
        return null;
      }),
    );
  } finally {
    await target.close?.();
  }
  return exitCode;
}

function forDebugging(given: Project): { project: Project; hostsWorkers: boolean } {
  const project = given.target.type === "docker" ? withTarget(given, "local") : given;
  const hostsWorkers = project.target.type === "local" && !hasOtherMaster(project.target);
  const conf = {
    ...(project.target.type !== "connect" && { "spark.log.level": "ERROR" }),
    ...project.target.spark_conf,
    ...(hostsWorkers && WORKERS_IN_THE_DRIVER),
  };
  const target = { ...project.target, spark_conf: conf };
  return { project: { ...project, target, sample: project.sample ?? USUAL_ROWS }, hostsWorkers };
}
