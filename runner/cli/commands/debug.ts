import type { Command } from "commander";
import { UsageError } from "../../base/errors.ts";
import { runInTerminal, type Launch } from "../../base/system/processes.ts";
import { debugExtractor } from "../../operations/debug.ts";
import { projectCommand, type ProjectOptions } from "../action.ts";
import { performWithSpark, sampleOption, showingWarnings } from "../spark.ts";

export function debugCommand(): Command {
  return projectCommand("debug", "Step through an extractor in pdb, on a sample of 10,000 rows.")
    .argument("<name>", "an extractor or an auxiliary")
    .option("--experiment <name>", "whose rows (default: the only one that lists it, else the only one)")
    .addOption(sampleOption())
    .action((name: string, options: ProjectOptions & { experiment?: string }) =>
      performWithSpark(options, async (context, output) => {
        if (options.json) throw new UsageError("usage", "A debugger's prompt has no JSON. Drop --json.");
        const start = (launch: Launch): Promise<number> => {
          output.note(`pdb stops on entering ${name}. There, n steps, p prints, c goes on and q quits.`);
          return runInTerminal(launch);
        };
        const { experiment } = options;
        const exitCode = await debugExtractor(showingWarnings(context, output), {
          name,
          experiment,
          usesPdb: true,
          start,
        });
        process.exitCode = exitCode === 0 ? 0 : 1;
      }),
    );
}
