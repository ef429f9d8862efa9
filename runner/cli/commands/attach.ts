import type { Command } from "commander";
import { attachRun, detachedRuns, stopRun } from "../../operations/cluster-runs.ts";
import { UsageError } from "../../base/errors.ts";
import type { Project } from "../../project/file/project.ts";
import { readRun } from "../../project/runs/records.ts";
import { projectCommand, type ProjectOptions } from "../action.ts";
import { describeRun } from "../reports.ts";
import { performWithSpark } from "../spark.ts";

const ID = "a run's id, or the end of it (default: the only such run)";

export function attachCommand(): Command {
  return projectCommand("attach", "Follow a run that was left running on its cluster, and fetch its result.")
    .argument("[id]", ID)
    .action((id: string | undefined, _options: unknown, command: Command) =>
      performWithSpark(command.optsWithGlobals<ProjectOptions>(), async (context, output) => {
        const result = await attachRun(context, id ?? (await onlyDetached(context.project)));
        const record = await readRun(context.project, result.run);
        output.result(result, () => describeRun(record));
      }),
    );
}

export function stopCommand(): Command {
  return projectCommand("stop", "Kill the application of a run that was left running on its cluster.")
    .argument("[id]", ID)
    .action((id: string | undefined, _options: unknown, command: Command) =>
      performWithSpark(command.optsWithGlobals<ProjectOptions>(), async (context, output) => {
        const run = id ?? (await onlyDetached(context.project));
        await stopRun(context, run);
        output.result({ run }, () => "Stopped.");
      }),
    );
}

async function onlyDetached(project: Project): Promise<string> {
  const [only, ...others] = (await detachedRuns(project)).map(({ id }) => id);
  if (only === undefined) throw new UsageError("not-detached", "No run has been left on a cluster.");
  if (others.length > 0)
    throw new UsageError("usage", `Name one of these runs: ${[only, ...others].join(", ")}.`);
  return only;
}
