import type { Command } from "commander";
import { extract } from "../../operations/extract.ts";
import { describeExtraction, describeWarnings, paragraphs } from "../reports.ts";
import { performWithSpark, sampleOption, sparkCommand, type SparkOptions } from "../spark.ts";

export function extractCommand(): Command {
  return sparkCommand("extract", "Compute extractors on an experiment's rows.")
    .argument("<name...>", "extractors or auxiliaries")
    .option("--experiment <name>", "whose rows (default: the only one that lists them, else the only one)")
    .addOption(sampleOption())
    .action((names: string[], options: SparkOptions & { experiment?: string }) =>
      performWithSpark(options, async (context, output) => {
        const { experiment, force } = options;
        output.result(await extract(context, { names, experiment, force }), (result) =>
          paragraphs(
            describeExtraction(result),
            describeWarnings(result.warnings),
            result.extractors
              .filter(({ name }) => names.includes(name))
              .map(({ name, path }) => `The Parquet of ${name}: ${path}`)
              .join("\n"),
          ),
        );
      }),
    );
}
