import type { Command } from "commander";
import { count } from "../../base/counts.ts";
import { predict, type PredictOptions } from "../../operations/predict.ts";
import { resolveLocation } from "../../base/locations.ts";
import { driftTable } from "../../project/runs/report/tables.ts";
import { projectCommand, type ProjectOptions } from "../action.ts";
import { dataLocation, formatOption, SOME_DATA } from "../data-options.ts";
import { describeTable, describeWarnings, paragraphs } from "../reports.ts";
import { performWithSpark } from "../spark.ts";

export function predictCommand(): Command {
  return projectCommand("predict", "Score new rows with a model that `train` saved.")
    .argument("<experiment>", "an experiment of the project file")
    .requiredOption("--input <path>", `${SOME_DATA}; it needs no label`)
    .addOption(formatOption())
    .requiredOption("--out <path>", "a .csv or .parquet file, or else a folder of Parquet")
    .option("--run <id>", "the run of `train` whose model to use (default: the latest)")
    .option("--overwrite", "replace earlier scores at --out")
    .option("--drift", "also say how each feature differs from the training rows")
    .action((experiment: string, options: ProjectOptions & Omit<PredictOptions, "experiment">) =>
      performWithSpark(options, async (context, output) => {
        const { run, overwrite, drift, format } = options;
        const input = dataLocation(context.project, options.input);
        const out = resolveLocation(process.cwd(), options.out);
        output.result(
          await predict(context, { experiment, input, format, out, run, overwrite, drift }),
          (result) =>
            paragraphs(
              result.drift ? describeTable(driftTable(result.drift)) : "",
              describeWarnings(result.warnings),
              `Scored ${count(result.rows)} rows with the model of run ${result.trainedBy}.\n` +
                `Wrote ${result.columns.join(", ")} to ${result.out}`,
            ),
        );
      }),
    );
}
