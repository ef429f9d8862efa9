import type { Command } from "commander";
import { readBoard, updateBoard } from "../../operations/board.ts";
import { boardSheet } from "../../project/runs/report/board.ts";
import { projectCommand, type ProjectOptions } from "../action.ts";
import { share, shareable, type SharingOptions } from "../sharing.ts";
import { performWithSpark } from "../spark.ts";

export function boardCommand(): Command {
  return shareable(
    projectCommand("board", "List every idea that was tried in an experiment, with its verdict."),
  )
    .argument("<experiment>")
    .option("--update", "first evaluate again those that are out of date")
    .action((experiment: string, options: ProjectOptions & SharingOptions & { update?: boolean }) =>
      performWithSpark(options, async (context, output) => {
        const failures = options.update ? await updateBoard(context, experiment) : [];
        for (const { feature, error } of failures) output.note(`${feature} failed: ${error.message}`);
        const board = await readBoard(context.project, experiment);
        await share(output, { ...board, failures }, boardSheet(board), options);
        if (failures.length > 0) process.exitCode = 1;
      }),
    );
}
