import { spawn } from "node:child_process";
import { constants } from "node:os";
import type { Readable, Writable } from "node:stream";
import { setTimeout } from "node:timers/promises";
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

/** Desktop VS Code sets this variable, under which any Electron program that a user's code opens acts as Node. */
function childEnv(env: Launch["env"]): Launch["env"] {
  return { ELECTRON_RUN_AS_NODE: undefined, ...env };
}

/** Runs a program to its end and collects what it prints. A non-zero exit is the caller's to judge. */
export async function runProgram(
  { argv: [program = "", ...args], env, cwd }: Launch,
  { signal, timeout }: { signal?: AbortSignal; timeout?: number } = {},
): Promise<Finished> {
  const result = await execa(program, args, {
    env: childEnv(env),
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
  const result = await execa(program, args, { env: childEnv(env), cwd, stdio: "inherit", reject: false });
  process.off("SIGINT", leaveToProgram);
  if (result.signal) return 128 + constants.signals[result.signal];
  if (result.exitCode !== undefined) return result.exitCode;
  throw new Failure("cannot-start", `Cannot start ${program}: ${result.originalMessage ?? ""}`);
}

/**
 * Starts a program that outlives this process and holds none of its streams, or a script that reads them would
 * never end. It gets `input`, and is left alone once it prints. False if it ends first.
 */
export function startAndLeave(
  { argv: [program = "", ...args], env, cwd }: Launch,
  input: string,
): Promise<boolean> {
  const options = { cwd, detached: true, windowsHide: true, env: { ...process.env, ...childEnv(env) } };
  const child = spawn(program, args, { ...options, stdio: ["pipe", "pipe", "ignore"] });
  child.stdin.on("error", () => undefined).end(input);
  return new Promise<boolean>((resolve) => {
    child.stdout.once("data", () => resolve(true));
    child.once("close", () => resolve(false)).once("error", () => resolve(false));
  }).finally(() => {
    child.stdout.destroy();
    child.unref();
  });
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
  /** Ends the program and everything it started. With `graceMs`, they first get that long to tidy up. */
  killTree(graceMs?: number): Promise<void>;
}

/**
 * Starts a long-lived program in a process group of its own, so that Ctrl-C reaches only the runner.
 * One that does not leave when its input closes needs `tethered`, or it would outlive a runner that is killed.
 */
export function startProgram(
  { argv: [program = "", ...args], env, cwd }: Launch,
  { tethered = false } = {},
): RunningProgram {
  const detached = process.platform !== "win32";
  const child = execa(program, args, { env: childEnv(env), cwd, detached, buffer: false, reject: false });
  // The promise of `execa` also waits for the pipes, which an orphaned grandchild may hold open.
  const exited = new Promise<string>((resolve) => {
    child.once("exit", (code, signal) => resolve(signal ? `signal ${signal}` : `exit code ${String(code)}`));
    child.once("error", (error) => resolve(error.message));
  });
  if (tethered && detached && child.pid !== undefined) tether(child.pid, exited);
  const killTree = async (graceMs = 0): Promise<void> => {
    if (child.pid === undefined) return;
    if (graceMs > 0) {
      await killGroup(child.pid, "SIGTERM");
      await Promise.race([exited, setTimeout(graceMs, undefined, { ref: false })]);
    }
    await killGroup(child.pid, "SIGKILL");
    await exited;
  };
  return { stdin: child.stdin, stdout: child.stdout, stderr: child.stderr, exited, killTree };
}

/** A watcher's input closes however this process ends, and the watcher then ends the group. */
function tether(leader: number, exited: Promise<unknown>): void {
  const script = 'read -r _; kill -s TERM -- "-$0"';
  const options = { detached: true, stdout: "ignore", stderr: "ignore", reject: false } as const;
  const watcher = execa("/bin/sh", ["-c", script, String(leader)], options);
  void exited.then(() => watcher.kill());
}

async function killGroup(leader: number, signal: NodeJS.Signals): Promise<void> {
  if (process.platform === "win32") {
    await runProgram({ argv: ["taskkill", "/pid", String(leader), "/t", "/f"] });
    return;
  }
  try {
    process.kill(-leader, signal);
  } catch (error) {
    // macOS refuses to signal a group whose members have all ended, until they are reaped.
    const isGone =
      systemCode(error) === "ESRCH" || (systemCode(error) === "EPERM" && process.platform === "darwin");
    if (!isGone) throw error;
  }
}
