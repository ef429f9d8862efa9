import path from "node:path";
import type { Command } from "commander";
import { planSubmit, submit } from "../../operations/submit.ts";
import { Secrets } from "../../project/file/secrets.ts";
import { launchingCommand, showPlan, type LaunchingOptions } from "../launching.ts";
import { performWithSpark } from "../spark.ts";

const NOTES = `
The script runs in the project's root, and can import the project's modules.
Put -- before arguments that Featureloom would take for its own:
  featureloom submit --target cluster report.py -- --target sales`;

export function submitCommand(): Command {
  return launchingCommand("submit", "Run a script with spark-submit.")
    .argument("<script>", "a Python file, or a jar")
    .argument("[args...]", "passed to the script as they are")
    .allowUnknownOption()
    .addHelpText("after", NOTES)
    .action((script: string, args: string[], options: LaunchingOptions) =>
      performWithSpark(
        options,
        async (context, output) => {
          const call = { script: path.resolve(script), args };
          if (options.dryRun) {
            const plan = await planSubmit(context, call);
            showPlan(output, plan, new Secrets(context.project.target, args), options);
            return;
          }
          const result = await submit({ ...context, onLog: (text) => output.passOn(text) }, call);
          if (output.json) output.result(result, () => "");
        },
        { anywhere: true },
      ),
    );
}
