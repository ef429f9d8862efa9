import type { Command } from "commander";
import { UsageError } from "../../base/errors.ts";
import { planShell, shell } from "../../operations/shell.ts";
import { Secrets } from "../../project/file/secrets.ts";
import { launchingCommand, showPlan, type LaunchingOptions } from "../launching.ts";
import { performWithSpark, showingWarnings } from "../spark.ts";

const AT_THE_PROMPT = `
At the prompt:
  featureloom.dataset("weather")   a dataset of the project file
  featureloom.training_data()      the experiment's training rows
  features["weather"]              an extractor's columns, from the cache or computed now`;

export function shellCommand(): Command {
  return launchingCommand("shell", "Open a pyspark prompt that has the project's datasets and features.")
    .option("--experiment <name>", "whose rows and features to offer (default: the only one)")
    .addHelpText("after", AT_THE_PROMPT)
    .action((options: LaunchingOptions & { experiment?: string }) =>
      performWithSpark(
        options,
        async (context, output) => {
          const { experiment } = options;
          if (options.dryRun) {
            const plan = await planShell(context, { experiment });
            showPlan(output, plan, new Secrets(context.project.target), options);
            return;
          }
          if (options.json)
            throw new UsageError("usage", "A prompt has no JSON. Add --dry-run, or drop --json.");
          const onReady = (): void => output.note(`Starting pyspark on ${context.project.target.name}…`);
          const exitCode = await shell(showingWarnings(context, output), { experiment, onReady });
          process.exitCode = exitCode === 0 ? 0 : 1;
        },
        { anywhere: true },
      ),
    );
}
