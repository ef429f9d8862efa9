import type { Command } from "commander";
import { ablate } from "../../operations/ablate.ts";
import { train, tune } from "../../operations/train.ts";
import { repeatable } from "../action.ts";
import { describeModels, paragraphs } from "../reports.ts";
import { performWithSpark, sampleOption, sparkCommand, type SparkOptions } from "../spark.ts";

export interface ModelOptions extends SparkOptions {
  only?: string[];
}

type Zeroing = ModelOptions & { zeroFeature?: string[] };

/** A command that trains an experiment's models. */
export function modelCommand(name: string, summary: string): Command {
  return sparkCommand(name, summary)
    .argument("<experiment>", "an experiment of the project file")
    .option("--only <value>", "train only for this value of the experiment's `per`; repeatable", repeatable)
    .addOption(sampleOption());
}

function zeroingCommand(name: string, summary: string): Command {
  const help = "blank a feature, column or slot, but keep its place; repeatable";
  return modelCommand(name, summary).option("--zero-feature <feature>", help, repeatable);
}

export function trainCommand(): Command {
  return zeroingCommand("train", "Train a model, test it, and save it for `predict`.")
    .option("--tune", "first search for the parameters, as `tune` does")
    .option("--refit", "after testing, train the model that is kept on all rows")
    .action((experiment: string, options: Zeroing & { tune?: boolean; refit?: boolean }) =>
      performWithSpark(options, async (context, output) => {
        const { only, zeroFeature: zero, force, tune, refit } = options;
        output.result(await train(context, { experiment, only, zero, force, tune, refit }), (result) =>
          paragraphs(describeModels(result), `Saved the model in ${result.model}`),
        );
      }),
    );
}

export function tuneCommand(): Command {
  return zeroingCommand(
    "tune",
    "Search for the model's best parameters. A search that was stopped goes on.",
  ).action((experiment: string, options: Zeroing) =>
    performWithSpark(options, async (context, output) => {
      const { only, zeroFeature: zero, force } = options;
      output.result(await tune(context, { experiment, only, zero, force }), describeModels);
    }),
  );
}

export function ablateCommand(): Command {
  return modelCommand("ablate", "Say what each feature is worth, by leaving it out.")
    .option("--feature <name>", "leave out only this feature, column or slot; repeatable", repeatable)
    .action((experiment: string, options: ModelOptions & { feature?: string[] }) =>
      performWithSpark(options, async (context, output) => {
        const { only, feature: features, force } = options;
        output.result(await ablate(context, { experiment, only, features, force }), describeModels);
      }),
    );
}
