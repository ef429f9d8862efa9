import path from "node:path";
import type { SendOptions } from "../../../contract/events.ts";
import type { RequestFiles } from "../../../contract/request-files.ts";
import type { Asked } from "../../../contract/requests.ts";
import type { Launch } from "../../../base/system/processes.ts";
import { newScratch, removeScratch } from "../../../base/system/scratch.ts";
import type { Project } from "../../../project/file/project.ts";
import type { SetupOptions } from "../../toolchain/cache.ts";
import { ensurePython, type Preferences, type Tools } from "../../toolchain/toolchain.ts";
import { withFilesThere } from "../carrying/carrying.ts";
import { bringBack } from "../carrying/outputs.ts";
import { checkOutput } from "../checks.ts";
import { Connection } from "../connection.ts";
import { checkHost, hostEnv, PYTHON_SOURCE } from "../host.ts";
import { preferencesFor, type ToolSettings } from "../preferences.ts";
import { timeZone } from "../spark-options.ts";
import {
  setupOptions,
  type Answerer,
  type Job,
  type LaunchOptions,
  type PreparedLaunch,
  type Target,
} from "../target.ts";
import { ZONE_KEY } from "../time-zone.ts";
import { withoutCallersVariables } from "../variables.ts";
import { isReachable, refuseWhatCannotWork } from "./limits.ts";
import { storeThrough } from "./store.ts";

/** The way to a server is often slower than that to a cluster's file system. */
const LARGEST_UPLOAD = 2 ** 30;

/** Variables that are not for the server's Python workers. */
const OF_THIS_MACHINE = /^(FEATURELOOM_SECRET_|AWS_|GRPC_|DATABRICKS_|SPARK_|PYTHON|PATH$)/;

/** A driver on this machine, with no Java, whose Spark is a server elsewhere. They share only the store. */
export class ConnectTarget implements Target {
  readonly key: string;
  private readonly preferences: Preferences;
  private helper?: Connection<Asked>;

  constructor(
    private project: Project,
    settings: ToolSettings,
  ) {
    this.preferences = preferencesFor(project, settings);
    this.key = JSON.stringify([project.root, project.target, this.preferences]);
  }

  toolsToStay(options: SetupOptions): Promise<Tools> {
    checkHost(this.project);
    return ensurePython(this.preferences, options);
  }

  async prepare(job: Job, options: LaunchOptions): Promise<PreparedLaunch> {
    const launch = clientLaunch(this.project, await this.toolsToStay(options), job);
    if (job.kind !== "driver") return { launch, release: () => Promise.resolve() };
    // A driver that has to be killed cannot remove its own temporary files.
    const scratch = await newScratch();
    const env = { ...withoutCallersVariables(), ...launch.env, TMPDIR: scratch };
    return { scratch, launch: { ...launch, env }, release: () => removeScratch(scratch) };
  }

  async carry<R extends RequestFiles>(
    request: R,
    options: SendOptions,
    answer: Answerer<R>,
    driver: Answerer<Asked> = (...asked) => this.ask(...asked),
  ): Promise<unknown> {
    const { project } = this;
    refuseWhatCannotWork(project, request);
    const store = storeThrough(driver, options);
    await checkOutput(request, { reaches: isReachable, names: (location) => store.names(location) });
    return withFilesThere(
      { project, store, largest: LARGEST_UPLOAD },
      request,
      options,
      async (moved, returns) => bringBack(store, await answer(moved, options), returns, options),
    );
  }

  /** By a driver of its own, for callers that have none. */
  async ask(request: Asked, options: SendOptions): Promise<unknown> {
    if (!this.helper?.isOpen)
      this.helper = new Connection(await this.prepare({ kind: "driver" }, setupOptions(options)));
    return this.helper.send(request, options);
  }

  update(project: Project): void {
    this.project = project;
  }

  async close(): Promise<void> {
    await this.helper?.close();
  }
}

function clientLaunch(project: Project, tools: Tools, job: Job): Launch {
  const { target, root } = project;
  const driverFile = (name: string): string => path.join(PYTHON_SOURCE, "featureloom", "driver", name);
  const words = {
    driver: [driverFile("__main__.py")],
    shell: ["-i", driverFile("prompt.py")],
    script: job.kind === "script" ? [job.file, ...job.args] : [],
  };
  // What python/featureloom/connect/link.py reads.
  const settings = {
    session: target.session ?? null,
    conf: { ...target.spark_conf, [ZONE_KEY]: timeZone(target) },
    variables: Object.keys(target.environment).filter((name) => !OF_THIS_MACHINE.test(name)),
  };
  return {
    argv: [tools.python.path, ...words[job.kind]],
    cwd: root,
    env: {
      ...hostEnv(project, tools, job.kind === "driver" ? [] : [root]),
      ...(job.kind !== "script" && { PYTHONSAFEPATH: "1" }),
      ...(job.kind === "shell" && { FEATURELOOM_SCOPE: job.scope }),
      ...(target.token && { SPARK_CONNECT_AUTHENTICATE_TOKEN: target.token }),
      SPARK_REMOTE: target.url,
      FEATURELOOM_CONNECT: JSON.stringify(settings),
    },
  };
}
