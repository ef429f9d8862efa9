import os from "node:os";
import { runProgram } from "./processes.ts";

/** In bytes. Inside a container the limit may be far below the machine's memory. */
export function machineMemory(): number {
  return Math.min(os.totalmem(), process.constrainedMemory() || Infinity);
}

/** What a process and all that it started hold. Null without a `ps` that can tell, as on Windows. */
export async function residentMegabytes(pid: number): Promise<number | null> {
  const { stdout, exitCode } = await runProgram({ argv: ["ps", "-A", "-o", "pid=,ppid=,rss="] });
  if (exitCode !== 0) return null;
  const processes = stdout.split("\n").map((line) => line.trim().split(/\s+/).map(Number));
  const kilobytes = (of: number): number =>
    processes.reduce(
      (sum, [id = 0, parent, size = 0]) => sum + (id === of ? size : parent === of ? kilobytes(id) : 0),
      0,
    );
  return Math.round(kilobytes(pid) / 1024);
}
