import type { SendOptions } from "../../contract/events.ts";
import type { RequestFiles } from "../../contract/request-files.ts";
import type { Asked } from "../../contract/requests.ts";
import type { Project } from "../../project/file/project.ts";
import type { Launch } from "../../base/system/processes.ts";
import type { SetupOptions } from "../toolchain/cache.ts";
import type { Tools } from "../toolchain/toolchain.ts";

/** What Spark is started for. */
export type Job =
  /** `hasPage: false` is for a driver that stays, whose Spark UI any user of the machine could read. */
  | { kind: "driver"; hasPage?: boolean }
  /** `scope` is a file that describes the experiment to open at the prompt. */
  | { kind: "shell"; scope?: string }
  | { kind: "script"; file: string; args: readonly string[] };

export interface LaunchOptions extends SetupOptions {
  /** Only work out the command: build no image, and leave the cluster alone. */
  dryRun?: boolean;
}

export interface Ending {
  /** Spark was seen to shut itself down, so nothing of it can be left. */
  orderly: boolean;
  warn: (message: string) => void;
}

export interface PreparedLaunch {
  launch: Launch;
  /** On a dry run, why the command would not work yet. */
  problems?: string[];
  /** A temporary folder that `release` removes. */
  scratch?: string;
  /** Called once the process has ended, to remove whatever may outlive it. */
  release: (ending: Ending) => Promise<void>;
}

/** Has a driver answer a request. */
export type Answerer<R> = (request: R, options: SendOptions) => Promise<unknown>;

/** Work that is handed over whole: it needs no driver on this machine, and outlives the caller. */
export interface Batch {
  request(request: Asked): Promise<unknown>;
  script(job: Job & { kind: "script" }, run: string): Promise<void>;
  /** Follows a run that this process or an earlier one handed over, to its result. */
  attach(run: string): Promise<unknown>;
}

/** A place where Spark runs. It decides how Spark starts, how files reach it and how it is stopped. */
export interface Target {
  /** A running driver serves a project for as long as this stays the same. */
  key: string;
  prepare(job: Job, options: LaunchOptions): Promise<PreparedLaunch>;
  /**
   * Gets the request's files to the driver, has `answer` called, and brings back what it wrote.
   * `driver` is there if one is at hand that can be asked more.
   */
  carry<R extends RequestFiles>(
    request: R,
    options: SendOptions,
    answer: Answerer<R>,
    driver?: Answerer<Asked>,
  ): Promise<unknown>;
  /** For `deploy_mode: cluster`. The signal of `options` kills the work; `leave` only stops following it. */
  batch?(options: SendOptions, leave: AbortSignal): Batch;
  /** Present where a driver may outlive its command: not in a container, nor holding a cluster's memory. */
  toolsToStay?(options: SetupOptions): Promise<Tools>;
  /** Takes on a later reading of the project, which has the same key. */
  update?(project: Project): void;
  /** Frees what the target holds, once no job of it is left. */
  close?(): Promise<void>;
}

/** Reports set-up as a request's progress. */
export function setupOptions({ signal, onEvent }: SendOptions): SetupOptions {
  return { signal, onProgress: (message) => onEvent?.({ type: "progress", message }) };
}
