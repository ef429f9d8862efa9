import { InvalidArgumentError, Option, type Command } from "commander";
import { UsageError } from "../base/errors.ts";
import { Session } from "../spark/session.ts";
import { staysWarm } from "../spark/staying/switch.ts";
import type { Context } from "../operations/context.ts";
import { projectFromText, USUAL_SAMPLE } from "../project/file/project.ts";
import { settingsFromEnvironment } from "../spark/targets/preferences.ts";
import {
  perform,
  projectCommand,
  projectIfAny,
  projectOf,
  type ProjectOptions,
  type Terminal,
} from "./action.ts";
import { followOn } from "./following.ts";
import type { Output } from "./output.ts";

const MOST_IDLE_MINUTES = 7 * 24 * 60;

export interface SparkOptions extends ProjectOptions {
  force?: boolean;
}

type Work<T> = (context: Context & { signal: AbortSignal }, output: Output) => Promise<T>;

/** A command that computes features. */
export function sparkCommand(name: string, summary: string): Command {
  return projectCommand(name, summary).option("--force", "compute everything again, ignoring the cache");
}

export function sampleOption(): Option {
  return new Option(
    "--sample [size]",
    "use a stable sample of whole groups: a share such as 0.01, or a number of rows",
  )
    .preset(USUAL_SAMPLE)
    .argParser((text) => {
      const size = Number(text);
      if (size > 0 && (size < 1 || (size > 1 && Number.isSafeInteger(size)))) return size;
      throw new InvalidArgumentError("Give a share below 1 or a number of rows, or put --sample last.");
    });
}

export function commandSession(): Session {
  const given = process.env.FEATURELOOM_IDLE_MINUTES;
  const idleMinutes = given ? Number(given) : undefined;
  if (idleMinutes !== undefined && !(idleMinutes > 0 && idleMinutes <= MOST_IDLE_MINUTES)) {
    const message = `Set FEATURELOOM_IDLE_MINUTES to a number above 0 and up to ${MOST_IDLE_MINUTES}, or unset it.`;
    throw new UsageError("usage", message);
  }
  const sharedAs = staysWarm() ? "command" : undefined;
  return new Session({ ...settingsFromEnvironment(), idleMinutes, sharedAs });
}

/** Runs a command's work with a driver that is found or started when it is first needed. */
export function performWithSpark(
  options: ProjectOptions,
  work: Work<void>,
  { anywhere = false } = {},
): Promise<void> {
  return perform(options, (terminal) => withSpark(terminal, options, work, { anywhere }));
}

/** With `anywhere`, a folder that is in no project counts as an empty one. */
export async function withSpark<T>(
  { output, signal }: Terminal,
  options: ProjectOptions,
  work: Work<T>,
  { anywhere = false } = {},
): Promise<T> {
  const project = anywhere
    ? ((await projectIfAny(options)) ?? projectFromText(process.cwd(), ""))
    : await projectOf(options);
  const session = commandSession();
  try {
    return await work({ project, session, signal, ...followOn(output, project) }, output);
  } finally {
    await session.close();
  }
}

/** For a command that has no result with which to print its warnings. */
export function showingWarnings(context: Context, output: Output): Context {
  return {
    ...context,
    onEvent: (event) => (event.type === "warning" ? output.note(event.message) : context.onEvent?.(event)),
  };
}
