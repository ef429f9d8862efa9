import type { Command } from "commander";
import { preferencesFor } from "../../targets/preferences.ts";
import { describeChoices, diagnose } from "../../toolchain/diagnosis.ts";
import { ensureExampleData, exampleIn } from "../../toolchain/example-data.ts";
import { ensureToolchain } from "../../toolchain/toolchain.ts";
import { perform, projectCommand, type ProjectOptions } from "../action.ts";
import { projectIfAny } from "./doctor.ts";

export function setupCommand(): Command {
  return projectCommand("setup", "Install PySpark and its libraries, and a Java if there is none.")
    .addHelpText("after", "\nAll projects share one cache. Set FEATURELOOM_CACHE to move it.")
    .action((options: ProjectOptions) =>
      perform(options, async ({ output, signal }) => {
        const setup = { signal, onProgress: (message: string) => output.progress(message) };
        const project = await projectIfAny(options);
        const preferences = preferencesFor(project);
        await ensureToolchain(preferences, setup);
        const example = project && exampleIn(project.root);
        if (example) await ensureExampleData(example, project.root, setup);
        output.result(await diagnose(preferences), describeChoices);
      }),
    );
}
