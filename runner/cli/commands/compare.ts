import type { Command } from "commander";
import { compareRuns } from "../../operations/compare.ts";
import { comparisonSheet } from "../../operations/comparison-sheet.ts";
import { projectCommand, type ProjectOptions } from "../action.ts";
import { share, shareable, type SharingOptions } from "../sharing.ts";
import { performWithSpark } from "../spark.ts";

export function compareCommand(): Command {
  const summary = "Set runs beside the first: metrics, what changed, and a paired verdict.";
  return shareable(projectCommand("compare", summary))
    .argument("<id>", "the run to compare with, or the end of its id")
    .argument("<others...>", "the other runs")
    .action((id: string, others: string[], _options: unknown, command: Command) => {
      const options = command.optsWithGlobals<ProjectOptions & SharingOptions>();
      return performWithSpark(options, async (context, output) => {
        const compared = await compareRuns(context, [id, ...others]);
        await share(output, compared, comparisonSheet(compared), options);
      });
    });
}
