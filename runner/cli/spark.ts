import type { Command } from "commander";
import type { RunEvent } from "../driver/events.ts";
import { Session } from "../driver/session.ts";
import type { Context } from "../operations/context.ts";
import { perform, projectCommand, projectOf, type ProjectOptions } from "./action.ts";
import type { Output } from "./output.ts";

export interface SparkOptions extends ProjectOptions {
  force?: boolean;
}

/** A command that computes features. */
export function sparkCommand(name: string, summary: string): Command {
  return projectCommand(name, summary).option("--force", "compute everything again, ignoring the cache");
}

/** Runs a command's work with a driver that starts when it is first needed, and is gone afterwards. */
export function performWithSpark(
  options: ProjectOptions,
  work: (context: Context & { signal: AbortSignal }, output: Output) => Promise<void>,
): Promise<void> {
  return perform(options, async ({ output, signal }) => {
    const project = await projectOf(options);
    const session = new Session();
    try {
      await work({ project, session, signal, onEvent: (event) => showEvent(output, event) }, output);
    } finally {
      await session.close();
    }
  });
}

function showEvent(output: Output, event: RunEvent): void {
  // Warnings are printed with the result.
  if (event.type !== "progress") return;
  const tasks = event.total && process.stderr.isTTY ? ` (${event.done} of ${event.total} tasks)` : "";
  output.progress(`${event.message}${tasks}…`);
}
