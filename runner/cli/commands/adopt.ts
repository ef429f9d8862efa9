import type { Command } from "commander";
import { adopt, describeAdopted, type AdoptOptions } from "../../operations/adopt.ts";
import { perform, projectCommand, projectOf, repeatable, type ProjectOptions } from "../action.ts";

export function adoptCommand(): Command {
  return projectCommand("adopt", "Change an experiment's features in the project file, keeping its layout.")
    .argument("<experiment>")
    .option("--add <feature>", "an extractor or column to list; repeatable", repeatable)
    .option("--drop <feature>", "a listed feature to take out; repeatable", repeatable)
    .action((experiment: string, options: ProjectOptions & Pick<AdoptOptions, "add" | "drop">) =>
      perform(options, async ({ output }) => {
        const { add, drop } = options;
        output.result(await adopt(await projectOf(options), { experiment, add, drop }), describeAdopted);
      }),
    );
}
