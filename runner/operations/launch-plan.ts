import type { RequestFiles } from "../contract/request-files.ts";
import type { Secrets } from "../project/file/secrets.ts";
import { commandLine } from "../spark/targets/spark-options.ts";
import { setupOptions, type Job } from "../spark/targets/target.ts";
import { targetOf } from "../spark/targets/targets.ts";
import type { Context } from "./context.ts";

export interface PlannedLaunch {
  argv: string[];
  /** What is added to the caller's environment. */
  env: Record<string, string>;
  cwd: string;
}

/** What a dry run reports. */
export interface LaunchPlan {
  launches: PlannedLaunch[];
  problems: string[];
}

/** The exact command for a job, secrets included. It starts no Spark, and leaves any cluster alone. */
export async function planLaunch(context: Context, job: Job, files: RequestFiles = {}): Promise<LaunchPlan> {
  const { project, session } = context;
  const target = targetOf(project, session.settings, files);
  const { launch, problems = [] } = await target.prepare(job, { ...setupOptions(context), dryRun: true });
  const variables = Object.entries(launch.env ?? {}).flatMap(([name, value]) =>
    value === undefined ? [] : [[name, value] as const],
  );
  return {
    launches: [
      { argv: [...launch.argv], env: Object.fromEntries(variables), cwd: launch.cwd ?? project.root },
    ],
    problems,
  };
}

export function maskedPlan({ launches, problems }: LaunchPlan, secrets: Secrets): LaunchPlan {
  const masked = launches.map(({ argv, env, cwd }) => ({
    argv: argv.map((word) => secrets.mask(word)),
    env: secrets.maskVariables(env),
    cwd,
  }));
  return { launches: masked, problems };
}

/** The plan as lines to paste into a POSIX shell. */
export function planAsCommand({ launches }: LaunchPlan): string {
  const line = ({ argv, env, cwd }: PlannedLaunch): string => {
    const variables = Object.entries(env).map(([name, value]) => `${name}=${value}`);
    return `${commandLine(["cd", cwd])} && ${commandLine([...(variables.length > 0 ? ["env", ...variables] : []), ...argv])}`;
  };
  return launches.map(line).join("\n");
}
