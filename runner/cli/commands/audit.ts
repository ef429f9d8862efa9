import type { Command } from "commander";
import { audit } from "../../operations/audit.ts";
import { repeatable } from "../action.ts";
import { exitCodeFor, failOnOption, type Condition } from "../fail-on.ts";
import { describeModels } from "../reports.ts";
import { performWithSpark, sampleOption, sparkCommand, type SparkOptions } from "../spark.ts";

interface Options extends SparkOptions {
  add?: string[];
  failOn?: Condition[];
}

const EXAMPLES = `
Examples:
  featureloom audit delays                 look for leaks in the listed features
  featureloom audit delays --add weather   and in weather
  featureloom audit delays --fail-on leak  exit with code 3 if there is one`;

export function auditCommand(): Command {
  return sparkCommand("audit", "Look for leaks in every feature, without training a model.")
    .argument("<experiment>", "an experiment of the project file")
    .option("--add <feature>", "an extractor or column to audit as well; repeatable", repeatable)
    .addOption(sampleOption())
    .addOption(failOnOption())
    .addHelpText("after", EXAMPLES)
    .action((experiment: string, options: Options) =>
      performWithSpark(options, async (context, output) => {
        const { add, force, failOn } = options;
        if (failOn && !failOn.includes("leak"))
          output.note("warning: an audit gives no verdict, so only --fail-on leak can fail it.");
        const result = await audit(context, { experiment, add, force });
        output.result(result, describeModels);
        process.exitCode = exitCodeFor(result, failOn);
      }),
    );
}
