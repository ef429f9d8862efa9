import type { SendOptions } from "../../contract/events.ts";
import { Cancelled, Failure, toFailure } from "../../base/errors.ts";
import { runInTerminal, type Launch } from "../../base/system/processes.ts";
import { runToEnd } from "../../spark/targets/run-to-end.ts";
import type { Secrets } from "../../project/file/secrets.ts";
import { commandLine } from "../../spark/targets/spark-options.ts";
import { importantAmong, Triage } from "../triage/triage.ts";
import { isInClusterMode, killLaunched } from "./application.ts";
import { kindAt } from "./paths.ts";
import type { Plan, PlannedLaunch } from "./plan.ts";
import { secretsOf } from "./script.ts";

export interface RunOptions {
  signal?: AbortSignal;
  /** Hears what is about to be launched, and what may be left running. */
  onNote: (message: string) => void;
  onOutput: (text: string, stream: "stdout" | "stderr") => void;
}

/** Launches one after the other, and stops at the first that fails. */
export async function runPlan({ launches, problems }: Plan, options: RunOptions): Promise<void> {
  if (problems.length > 0) throw new Failure("path-check", `Nothing was launched.\n${problems.join("\n")}`);
  for (const launch of launches) {
    if ((await kindAt(launch.cwd)) !== "folder")
      throw new Failure(
        "no-working-dir",
        `Nothing can start in ${launch.cwd}. Create it, or change working_dir.`,
      );
    const secrets = secretsOf([launch]);
    options.onNote(
      `Launching ${launch.title}: ${commandLine(launch.argv.map((word) => secrets.mask(word)))}`,
    );
    await (launch.interactive ? runPrompt(launch) : runBatch(launch, secrets, options));
  }
}

async function runPrompt(launch: PlannedLaunch): Promise<void> {
  const exitCode = await runInTerminal(isolated(launch));
  if (exitCode !== 0) throw new Failure("launch-failed", `${launch.title} ended with exit code ${exitCode}.`);
}

async function runBatch(launch: PlannedLaunch, secrets: Secrets, options: RunOptions): Promise<void> {
  const triage = new Triage();
  let application: string | undefined;
  const passOn = (stream: "stdout" | "stderr"): SendOptions => ({
    onLog(text) {
      application ??= /\bapplication_\d+_\d+/.exec(text)?.[0];
      triage.write(text);
      options.onOutput(text, stream);
    },
  });
  try {
    const { succeeded, how } = await secrets.hiddenFrom(passOn("stdout"), (stdout) =>
      secrets.hiddenFrom(passOn("stderr"), (stderr) =>
        runToEnd(isolated(launch), {
          signal: options.signal,
          onOutput: (text, stream) => ({ stdout, stderr })[stream].onLog?.(text),
        }),
      ),
    );
    if (!succeeded) throw launchFailure(launch, how);
  } catch (error) {
    const failure = toFailure(error);
    if (!(failure instanceof Cancelled)) failure.findings = importantAmong(triage.end());
    else if (isInClusterMode(launch.argv)) options.onNote(await killLaunched(isolated(launch), application));
    throw failure;
  }
}

function launchFailure({ title, argv: [program = ""] }: PlannedLaunch, how: string): Failure {
  if (/^(exit code|signal) /.test(how)) return new Failure("launch-failed", `${title} ended with ${how}.`);
  return new Failure(
    "cannot-start",
    `Cannot start ${program} for ${title} (${how}). Check that it exists and may be run.`,
  );
}

/** Of this process's environment, the child gets only PATH, without which Spark's scripts find nothing. */
function isolated({ argv, env, cwd }: PlannedLaunch): Launch {
  if (env === null) return { argv, cwd };
  const removed = Object.keys(process.env).map((name) => [name, undefined] as const);
  return { argv, cwd, env: { ...Object.fromEntries(removed), PATH: process.env.PATH, ...env } };
}
