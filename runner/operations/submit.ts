import { existsSync } from "node:fs";
import { UsageError } from "../base/errors.ts";
import { projectRelative } from "../base/locations.ts";
import { runToEnd } from "../spark/targets/run-to-end.ts";
import { scriptFailure } from "../spark/targets/script-failure.ts";
import { Secrets } from "../project/file/secrets.ts";
import { setupOptions, type Job } from "../spark/targets/target.ts";
import { isClusterMode, targetOf } from "../spark/targets/targets.ts";
import type { Context } from "./context.ts";
import { planLaunch, type LaunchPlan } from "./launch-plan.ts";
import { recorded, type Reported, type Run } from "./run.ts";

export interface SubmitOptions {
  /** An absolute path. */
  script: string;
  args?: readonly string[];
}

type ScriptJob = Job & { kind: "script" };

/** Runs a script with `spark-submit`, from the project's root. What it prints goes to `onLog`. */
export async function submit(context: Context, options: SubmitOptions): Promise<Reported<object>> {
  const { project, session } = context;
  const job = jobFor(options);
  const secrets = new Secrets(project.target, job.args);
  const args = job.args.map((word) => secrets.mask(word));
  const script = projectRelative(project.root, job.file);
  const about = {
    command: "submit",
    title: ["submit", script, ...args].join(" "),
    experiment: null,
    config: { script, args },
  };
  return recorded(context, about, async (run) => {
    await secrets.hiddenFrom(run, (discreet) =>
      isClusterMode(project)
        ? session.onCluster(project, discreet, (batch) => batch.script(job, run.id))
        : runHere({ ...run, ...discreet }, job),
    );
    return {};
  });
}

/** The command that `submit` would run. */
export async function planSubmit(context: Context, options: SubmitOptions): Promise<LaunchPlan> {
  return planLaunch(context, jobFor(options), { script: options.script });
}

function jobFor({ script, args = [] }: SubmitOptions): ScriptJob {
  if (!existsSync(script)) throw new UsageError("no-script", `There is no file ${script}.`);
  return { kind: "script", file: script, args };
}

async function runHere(run: Run, job: ScriptJob): Promise<void> {
  const target = targetOf(run.project, run.session.settings, { script: job.file });
  let orderly = false;
  try {
    const { launch, release } = await target.prepare(job, setupOptions(run));
    try {
      run.onEvent?.({ type: "progress", message: "Running the script" });
      const ended = await runToEnd(launch, { signal: run.signal, onOutput: (text) => run.onLog?.(text) });
      orderly = ended.succeeded;
      if (!ended.succeeded) throw scriptFailure(run.project.root, ended);
    } finally {
      await release({
        orderly,
        warn: (message) => run.onEvent?.({ type: "warning", code: "not-stopped", message }),
      });
    }
  } finally {
    await target.close?.();
  }
}
