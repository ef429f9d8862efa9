import path from "node:path";
import { Option, type Command } from "commander";
import type { Evaluation } from "../../contract/results.ts";
import { storedAudit, storedEvaluation } from "../../project/runs/stored-results.ts";
import { listRuns, readRun, runLogPath, type RunRecord } from "../../project/runs/records.ts";
import { runHtml } from "../../project/runs/report/html.ts";
import { runMarkdown } from "../../project/runs/report/markdown.ts";
import { outcomeOf } from "../../project/runs/verdict.ts";
import { replaceFile } from "../../base/system/replace.ts";
import { perform, projectCommand, projectOf, type ProjectOptions } from "../action.ts";
import { describeRun, paragraphs } from "../reports.ts";
import { renderTable } from "../table.ts";
import { attachCommand, stopCommand } from "./attach.ts";
import { compareCommand } from "./compare.ts";

export function runsCommand(): Command {
  return projectCommand("runs", "List the project's runs, newest first.")
    .addCommand(showCommand())
    .addCommand(compareCommand())
    .addCommand(attachCommand())
    .addCommand(stopCommand())
    .action((options: ProjectOptions) =>
      perform(options, async ({ output }) => {
        const runs = (await listRuns(await projectOf(options))).map(summarize);
        const rows = runs.map((run) => [run.id, run.status, outcomeOf(run) ?? "", run.title]);
        output.result({ runs }, () =>
          runs.length === 0
            ? "Nothing has run yet."
            : renderTable([["id", "status", "verdict", "run"], ...rows]),
        );
      }),
    );
}

function showCommand(): Command {
  return projectCommand("show", "Show one run.")
    .argument("<id>", "a run's id, or the end of it")
    .option("--markdown", "print it as Markdown, for a pull request")
    .addOption(new Option("--html <file>", "save it as one self-contained page").conflicts("markdown"))
    .action((id: string, _options: unknown, command: Command) => {
      const options = command.optsWithGlobals<ProjectOptions & { markdown?: boolean; html?: string }>();
      return perform(options, async ({ output }) => {
        const project = await projectOf(options);
        const record = await readRun(project, id);
        const [run, log] = [record.id, runLogPath(project, record.id)];
        if (options.html !== undefined) {
          const report = path.resolve(options.html);
          await replaceFile(report, runHtml(record));
          output.result({ run, report }, () => `Wrote ${report}`);
        } else if (options.markdown) {
          output.result({ run, markdown: runMarkdown(record) }, ({ markdown }) => markdown.trimEnd());
        } else {
          output.result({ run, record, log }, () => paragraphs(describeRun(record), `The log: ${log}`));
        }
      });
    });
}

type Summary = Pick<RunRecord, "id" | "command" | "title" | "experiment" | "target" | "status" | "started">;

function summarize(record: RunRecord): Summary & Pick<Evaluation, "verdict" | "leaks"> {
  const { id, command, title, experiment, target, status, started } = record;
  const verdict = storedEvaluation(record)?.verdict ?? null;
  return {
    id,
    command,
    title,
    experiment,
    target,
    status,
    started,
    verdict,
    leaks: storedAudit(record)?.leaks ?? [],
  };
}
