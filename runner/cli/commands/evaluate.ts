import { Option, type Command } from "commander";
import { Cancelled } from "../../base/errors.ts";
import type { Context } from "../../operations/context.ts";
import { evaluate, type EvaluateResult } from "../../operations/evaluate.ts";
import { onEachSave } from "../../operations/watch.ts";
import { experimentNamed, type Project } from "../../project/file/project.ts";
import { projectOf, repeatable } from "../action.ts";
import { exitCodeFor, failOnOption, requireCanFail, type Condition } from "../fail-on.ts";
import type { Output } from "../output.ts";
import { describeModels } from "../reports.ts";
import { performWithSpark } from "../spark.ts";
import { modelCommand, type ModelOptions } from "./train.ts";

interface Options extends ModelOptions {
  add?: string[];
  drop?: string[];
  against?: string;
  each?: boolean;
  watch?: boolean;
  failOn?: Condition[];
}

const EXAMPLES = `
Examples:
  featureloom evaluate delays                         score the listed features
  featureloom evaluate delays --add weather           does weather make the model better?
  featureloom evaluate delays --add weather --watch   the same, again after each save
  featureloom evaluate delays --each --add a --add b  which of these help, each by itself?
  featureloom evaluate delays --against main          did my changes to the features help?`;

export function evaluateCommand(): Command {
  return modelCommand("evaluate", "Say whether adding or dropping features makes the model better.")
    .option("--add <feature>", "an extractor or column to try; repeatable", repeatable)
    .option("--drop <feature>", "a feature, or a column or slot of one, to leave out; repeatable", repeatable)
    .option("--against <ref>", "take the baseline's features and code from this git commit")
    .addOption(new Option("--each", "give every --add a verdict of its own").conflicts(["drop", "against"]))
    .option("--watch", "evaluate again on each save, and when local data changes")
    .addOption(failOnOption().conflicts("watch"))
    .addHelpText("after", EXAMPLES)
    .action((experiment: string, options: Options) =>
      performWithSpark(options, async (context, output) => {
        if (options.watch) return watch(context, output, experiment, options);
        requireCanFail(options);
        process.exitCode = exitCodeFor(await once(context, output, experiment, options), options.failOn);
      }),
    );
}

async function once(
  context: Context,
  output: Output,
  experiment: string,
  options: Options,
): Promise<EvaluateResult> {
  const { add, drop, against, each, only, force } = options;
  const result = await evaluate(context, { experiment, add, drop, against, each, only, force });
  output.result(result, describeModels);
  return result;
}

async function watch(
  context: Context & { signal: AbortSignal },
  output: Output,
  experiment: string,
  options: Options,
): Promise<void> {
  let { force } = options;
  experimentNamed(context.project, experiment);
  context.session.warm(context.project);
  const reopen = (): Promise<Project> => projectOf(options);
  await onEachSave(reopen, context.signal, async (signal, open) => {
    try {
      await once({ ...context, project: await open(), signal, live: true }, output, experiment, {
        ...options,
        force,
      });
      force = false;
    } catch (error) {
      if (signal.aborted) return;
      output.failure(error);
    }
    output.note("\nWatching for saves. Ctrl-C stops.");
  });
  process.exitCode = new Cancelled().exitCode;
}
