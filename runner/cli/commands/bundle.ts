import type { Command } from "commander";
import { resolveLocation } from "../../base/locations.ts";
import { bundle, type BundleOptions, type BundleResult } from "../../operations/bundle.ts";
import { checkSentence, contentsLines, datasetLines } from "../../project/runs/report/bundle.ts";
import { projectCommand, type ProjectOptions } from "../action.ts";
import { describeWarnings, paragraphs } from "../reports.ts";
import { performWithSpark } from "../spark.ts";

export function bundleCommand(): Command {
  return projectCommand("bundle", "Pack a trained model with its features' code, for any PySpark job.")
    .argument("<experiment>", "an experiment of the project file")
    .requiredOption("--out <folder>", "where to write it: a folder or a Hadoop URL")
    .option("--run <id>", "the run of `train` whose model to pack (default: the latest)")
    .option("--overwrite", "replace an earlier bundle at --out")
    .action((experiment: string, options: ProjectOptions & Omit<BundleOptions, "experiment">) =>
      performWithSpark(options, async (context, output) => {
        const { run, overwrite } = options;
        const out = resolveLocation(process.cwd(), options.out);
        output.result(await bundle(context, { experiment, out, run, overwrite }), describeBundle);
      }),
    );
}

function describeBundle(result: BundleResult): string {
  const listed = (title: string, lines: string[]): string =>
    lines.length > 0 ? [title, ...lines.map((line) => `  ${line}`)].join("\n") : "";
  return paragraphs(
    listed("Training data in it:", contentsLines(result)),
    listed("Datasets that it reads:", datasetLines(result)),
    describeWarnings(result.warnings),
    `Bundled the model of run ${result.trainedBy} in ${result.out}\n${checkSentence(result)}\n` +
      `Install its ${result.wheel}, and open it with featureloom.load.`,
  );
}
