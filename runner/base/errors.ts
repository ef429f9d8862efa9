import type { Finding } from "./findings.ts";

/** A place in one of the user's files. `file` is relative to the project; lines and columns start at 1. */
export interface Location {
  file?: string;
  line?: number;
  column?: number;
  endLine?: number;
  endColumn?: number;
  /** The one that was running. The line may be in a helper of it. */
  extractor?: string;
}

export interface Problem extends Location {
  code: string;
  /** Names the cause and the remedy. */
  message: string;
}

/** A run failed for a reason that the user can act on. */
export class Failure extends Error {
  readonly exitCode: number = 1;
  readonly problem: Problem;
  /** The run that ended this way, once one has been recorded. */
  run?: string;
  /** The file that holds that run's log. */
  log?: string;
  /** What is important in that log. */
  findings?: Finding[];
  /** The keys of its result that the run had found by then. */
  partial?: object;

  constructor(code: string, message: string, location: Location = {}) {
    super(message);
    this.problem = { ...location, code, message };
  }
}

/** The call or the project file is wrong, so nothing was tried. */
export class UsageError extends Failure {
  override readonly exitCode = 2;
}

export class Cancelled extends Failure {
  override readonly exitCode = 130;

  constructor() {
    super("cancelled", "Stopped.");
  }
}

/** A run continues on its cluster, but is no longer followed from here. */
export class Detached extends Failure {
  constructor(reason: string) {
    super("detached", `${reason} The application goes on. Follow it again with \`featureloom runs attach\`.`);
  }
}

export function throwIfCancelled(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw new Cancelled();
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The code of a system error, such as `ENOENT`. */
export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

const SYSTEM_REMEDIES: Partial<Record<string, string>> = {
  ENOSPC: "The disk is full. Free some space, for example with `featureloom clean`, and run again.",
  EROFS: "The folder is read-only. Move the project, or set the target's `store` to a writable folder.",
  EACCES: "Permission was denied. Change the folder's permissions, or set the target's `store` to another.",
};

export function toFailure(error: unknown): Failure {
  if (error instanceof Failure) return error;
  if (error instanceof Error && error.name === "AbortError") return new Cancelled();
  const message = messageOf(error);
  // DuckDB passes on the system's words, but not its code.
  const code = message.includes("No space left on device") ? "ENOSPC" : systemCode(error);
  const remedy = SYSTEM_REMEDIES[code ?? ""];
  const failure = remedy
    ? new Failure("file-system", `${message}. ${remedy}`)
    : new Failure("internal", message);
  failure.cause = error;
  return failure;
}

export class NoModel extends UsageError {
  constructor(readonly experiment: string) {
    super("no-model", `${experiment} has no model yet. Run \`featureloom train ${experiment}\` first.`);
  }
}

/** A dataset is missing under the marker in use, but is there under an earlier one. */
export class EarlierMarker extends Failure {
  marker = "";
}
