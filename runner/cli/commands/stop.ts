import { Option, type Command } from "commander";
import path from "node:path";
import { findProjectRoot } from "../../project/file/project.ts";
import { stopDrivers } from "../../spark/staying/drivers.ts";
import { command, perform, type CommonOptions } from "../action.ts";

interface StopOptions extends CommonOptions {
  project?: string;
  all?: boolean;
}

export function stopCommand(): Command {
  return command(
    "stop",
    "End the Spark driver that stays between commands, and any run that it is busy with.",
  )
    .option("--project <dir>", "the project (default: the nearest one; outside any project, all)")
    .addOption(new Option("--all", "end the drivers of all your projects").conflicts("project"))
    .action((options: StopOptions) =>
      perform(options, async ({ output }) => {
        const { project, all } = options;
        const root = findProjectRoot(project ?? process.cwd()) ?? (project && path.resolve(project));
        const stopped = await stopDrivers(all ? undefined : root);
        const lines = stopped.map((driver) => `Stopped the driver of ${driver.project}.`);
        output.result({ stopped }, () => lines.join("\n") || "No driver was running.");
      }),
    );
}
