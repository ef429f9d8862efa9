import { constants } from "node:os";
import type { Readable, Writable } from "node:stream";
import { execa } from "execa";
import { Failure, systemCode, throwIfCancelled } from "../errors.ts";

/** What to start. Arguments reach the program as they are, never through a shell. */
export interface Launch {
  argv: readonly string[];
  /** Added to this process's environment; `undefined` removes a variable. */
  env?: Record<string, string | undefined>;
  cwd?: string;
}

export interface Finished {
  /** Undefined when the program did not start, or was ended by a signal. */
  exitCode: number | undefined;
  stdout: string;
  stderr: string;
}

/** Runs a program to its end and collects what it prints. A non-zero exit is the caller's to judge. */
export async function runProgram(
  { argv: [program = "", ...args], env, cwd }: Launch,
  { signal, timeout }: { signal?: AbortSignal; timeout?: number } = {},
): Promise<Finished> {
  const result = await execa(program, args, {
    env,
    cwd,
    timeout,
    cancelSignal: signal,
    stdin: "ignore",
    reject: false,
  });
  throwIfCancelled(signal);
  const stderr = result.exitCode === undefined ? (result.shortMessage ?? "") : result.stderr;
  return { exitCode: result.exitCode, stdout: result.stdout, stderr };
}

/** Gives a program this process's terminal, Ctrl-C included, and returns its exit code as a shell would. */
export async function runInTerminal({ argv: [program = "", ...args], env, cwd }: Launch): Promise<number> {
  const leaveToProgram = (): void => undefined;
  process.on("SIGINT", leaveToProgram);
  const result = await execa(program, args, { env, cwd, stdio: "inherit", reject: false });
  process.off("SIGINT", leaveToProgram);
  if (result.signal) return 128 + constants.signals[result.signal];
  if (result.exitCode !== undefined) return result.exitCode;
  throw new Failure("cannot-start", `Cannot start ${program}: ${result.originalMessage ?? ""}`);
}

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return systemCode(error) === "EPERM";
  }
}

export interface RunningProgram {
  stdin: Writable;
  stdout: Readable;
  stderr: Readable;
  /** Resolves, with words such as "exit code 1", once the program has ended. */
  exited: Promise<string>;
  /** Ends the program and everything it started. */
  killTree(): Promise<void>;
}

/** Starts a long-lived program in a process group of its own, so that Ctrl-C reaches only the runner. */
export function startProgram({ argv: [program = "", ...args], env, cwd }: Launch): RunningProgram {
  const detached = process.platform !== "win32";
  const child = execa(program, args, { env, cwd, detached, buffer: false, reject: false });
  // The promise of `execa` also waits for the pipes, which an orphaned grandchild may hold open.
  const exited = new Promise<string>((resolve) => {
    child.once("exit", (code, signal) => resolve(signal ? `signal ${signal}` : `exit code ${String(code)}`));
    child.once("error", (error) => resolve(error.message));
  });
  const killTree = async (): Promise<void> => {
    if (child.pid !== undefined) await killGroup(child.pid);
    await exited;
  };
  return { stdin: child.stdin, stdout: child.stdout, stderr: child.stderr, exited, killTree };
}

async function killGroup(leader: number): Promise<void> {
  if (process.platform === "win32") {
    await runProgram({ argv: ["taskkill", "/pid", String(leader), "/t", "/f"] });
    return;
  }
  try {
    process.kill(-leader, "SIGKILL");
  } catch (error) {
    if (systemCode(error) !== "ESRCH") throw error;
  }
}
