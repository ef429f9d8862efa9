import path from "node:path";
import { Option, type Command } from "commander";
import {
  EXAMPLES,
  initProject,
  PLAIN_TASKS,
  type InitOptions,
  type NewProject,
} from "../../operations/init.ts";
import { command, perform, repeatable, type CommonOptions } from "../action.ts";
import { Session } from "../../spark/session.ts";
import { settingsFromEnvironment } from "../../spark/targets/preferences.ts";
import { formatOption } from "../data-options.ts";
import { renderTable } from "../table.ts";

type InitFlags = CommonOptions & Omit<InitOptions, "dir" | "from" | "others"> & { from?: string[] };

export function initCommand(): Command {
  const examples = renderTable(EXAMPLES.map(({ name, summary }) => [`  ${name}`, summary]));
  return command("init", "Start a project: empty, from an example, or around your data.")
    .argument("[dir]", "the project's folder", ".")
    .option("--example <name>", "copy an example")
    .option(
      "--from <file>",
      "your data: a file, folder, glob, Hadoop URL, table://name or jdbc:…#table; repeat it for further tables",
      repeatable,
    )
    .addOption(formatOption())
    .option("--label <sql>", 'with --from, what to predict, such as "arr_delay > 15"')
    .addOption(
      new Option("--task <name>", "with --from: binary (the default), multiclass or regression").choices(
        Object.keys(PLAIN_TASKS),
      ),
    )
    .option(
      "--hide <column>",
      "with --from, a column that is known only after the outcome; repeatable",
      repeatable,
    )
    .addHelpText("after", `\nExamples to copy:\n${examples}`)
    .action((dir: string, options: InitFlags) =>
      perform(options, async ({ output, signal }) => {
        const setup = { signal, onProgress: (message: string) => output.progress(message) };
        const [from, ...others] = options.from ?? [];
        const session = new Session(settingsFromEnvironment());
        try {
          output.result(await initProject({ ...options, dir, from, others }, { ...setup, session }), render);
        } finally {
          await session.close();
        }
      }),
    );
}

function render({ root, files, notes, next }: NewProject): string {
  const folder = path.relative(process.cwd(), root);
  const listed = files.map((file) => `  ${file}`);
  const where = folder === "" ? "" : `, in ${folder}`;
  return [`Started a project in ${root}:`, ...listed, "", ...notes, `Next${where}: ${next}`].join("\n");
}
