import type { Command } from "commander";
import { clean, type CleanOptions } from "../../operations/clean.ts";
import { perform, projectCommand, projectOf, type ProjectOptions } from "../action.ts";

export function cleanCommand(): Command {
  return projectCommand("clean", "Remove stale cached results. Runs, models and what models need stay.")
    .option("--all", "also remove results that are still fresh")
    .option("--dry-run", "only say what would be removed")
    .action((options: ProjectOptions & CleanOptions) =>
      perform(options, async ({ output }) => {
        output.result(await clean(await projectOf(options), options), ({ removed, bytes }) => {
          const amount = `${removed.length} cached items, ${(bytes / 1e6).toFixed(1)} MB`;
          return options.dryRun ? [...removed, `Would remove ${amount}.`].join("\n") : `Removed ${amount}.`;
        });
      }),
    );
}
