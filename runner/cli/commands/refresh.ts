import type { Command } from "commander";
import { refreshDatasets } from "../../operations/refresh.ts";
import { perform, projectCommand, projectOf, type ProjectOptions } from "../action.ts";

export function refreshCommand(): Command {
  return projectCommand(
    "refresh",
    "Have the next run read a database or a catalog's table again, and not its copy.",
  )
    .argument("[datasets...]", "datasets of the project file (default: all such)")
    .action((names: string[], options: ProjectOptions) =>
      perform(options, async ({ output }) => {
        const refreshed = await refreshDatasets(await projectOf(options), names);
        output.result({ refreshed }, () =>
          refreshed.length > 0
            ? `The next run reads ${refreshed.join(", ")} again.`
            : "No dataset is a copy: every run sees whether they have changed.",
        );
      }),
    );
}
