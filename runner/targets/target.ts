import type { SendOptions } from "../driver/events.ts";
import type { Project } from "../project/project.ts";
import type { Launch } from "../system/processes.ts";
import type { SetupOptions } from "../toolchain/cache.ts";

/** What Spark is started for. */
export type Job =
  | { kind: "driver" }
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
  /** Called once the process has ended, to remove whatever may outlive it. */
  release: (ending: Ending) => Promise<void>;
}

/** Has a driver answer a request. */
export type Answerer = (request: object, options: SendOptions) => Promise<unknown>;

/** A place where Spark runs. It decides how Spark starts, how files reach it and how it is stopped. */
export interface Target {
  /** A running driver serves a project for as long as this stays the same. */
  key: string;
  prepare(job: Job, options: LaunchOptions): Promise<PreparedLaunch>;
  /** Gets the request's files to the driver, has `answer` called, and brings back what it wrote. */
  carry(request: object, options: SendOptions, answer: Answerer): Promise<unknown>;
  /** Takes on a later reading of the project, which has the same key. */
  update?(project: Project): void;
  /** Frees what the target holds, once no job of it is left. */
  close?(): Promise<void>;
}

/** Reports set-up as a request's progress. */
export function setupOptions({ signal, onEvent }: SendOptions): SetupOptions {
  return { signal, onProgress: (message) => onEvent?.({ type: "progress", message }) };
}
