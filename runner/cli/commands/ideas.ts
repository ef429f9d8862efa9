import { InvalidArgumentError, type Command } from "commander";
import { Failure } from "../../base/errors.ts";
import { explain } from "../../operations/explain.ts";
import { suggest, USUAL_BUDGET, USUAL_MOST } from "../../operations/suggest.ts";
import { storedSuggestions } from "../../project/runs/stored-results.ts";
import { repeatable } from "../action.ts";
import { describeModels, describeSuggestions, paragraphs } from "../reports.ts";
import { performWithSpark, sampleOption, sparkCommand, type SparkOptions } from "../spark.ts";
import { modelCommand, type ModelOptions } from "./train.ts";

const SUGGEST_EXAMPLES = `
Examples:
  featureloom suggest delays                       show up to ${USUAL_MOST} extractors that help
  featureloom suggest delays --budget 10m --write  search for longer, and save them`;

const EXPLAIN_EXAMPLES = `
Examples:
  featureloom explain delays                where does the model err?
  featureloom explain delays --add weather  and where does weather help?`;

export function suggestCommand(): Command {
  return sparkCommand("suggest", "Propose extractors that make the model better.")
    .argument("<experiment>", "an experiment of the project file")
    .option("--budget <time>", "how long the whole run may take", USUAL_BUDGET)
    .option("--max <number>", "the most extractors to propose", wholeNumber, USUAL_MOST)
    .option("--write", "save each in a new file under the extractors folder")
    .addOption(sampleOption())
    .addHelpText("after", SUGGEST_EXAMPLES)
    .action((experiment: string, options: SparkOptions & { budget: string; max: number; write?: boolean }) =>
      performWithSpark(options, async (context, output) => {
        const { budget, max, write, force } = options;
        try {
          const result = await suggest(context, { experiment, budget, max, write, force });
          output.result(result, () => paragraphs(describeModels(result), nextStep(result)));
        } catch (error) {
          const found = error instanceof Failure ? storedSuggestions({ result: error.partial }) : undefined;
          if (found?.suggestions.length && !output.json)
            output.result(found, () => paragraphs(describeSuggestions(found.suggestions), nextStep(found)));
          throw error;
        }
      }),
    );
}

export function explainCommand(): Command {
  return modelCommand("explain", "Show where the model errs, and what it leans on.")
    .option("--add <feature>", "explain the model with this, and where it gains; repeatable", repeatable)
    .option("--drop <feature>", "the same, without this; repeatable", repeatable)
    .addHelpText("after", EXPLAIN_EXAMPLES)
    .action((experiment: string, options: ModelOptions & { add?: string[]; drop?: string[] }) =>
      performWithSpark(options, async (context, output) => {
        const { add, drop, only, force } = options;
        output.result(await explain(context, { experiment, add, drop, only, force }), (result) =>
          paragraphs(
            describeModels(result),
            `More of the worst rows: ${result.worst.path}\n` +
              `The charts: featureloom runs show ${result.run} --html explained.html`,
          ),
        );
      }),
    );
}

function nextStep({ suggestions, written }: { suggestions: { name: string }[]; written: string[] }): string {
  if (suggestions.length === 0) return "";
  if (written.length === 0)
    return "To keep one, copy its code from above. With --write, they are saved for you.";
  const names = suggestions.map(({ name }) => name).join(", ");
  return `Wrote ${written.join(", ")}.\nTo use them, add to the experiment's \`features\`: ${names}`;
}

function wholeNumber(text: string): number {
  if (/^[1-9]\d{0,5}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a whole number, 1 or more.");
}
