import path from "node:path";
import { InvalidArgumentError, type Command } from "commander";
import type { Evaluation } from "../../contract/results.ts";
import { storedAudit, storedEvaluation } from "../../project/runs/stored-results.ts";
import { listRuns, readRun, runLogPath, type RunRecord } from "../../project/runs/records.ts";
import { runHtml } from "../../project/runs/report/html.ts";
import { runMarkdown } from "../../project/runs/report/markdown.ts";
import { outcomeOf, statusWord } from "../../project/runs/verdict.ts";
import { replaceFile } from "../../base/system/replace.ts";
import { perform, projectCommand, projectOf, type ProjectOptions } from "../action.ts";
import { describeRun, paragraphs } from "../reports.ts";
import { shareable, type SharingOptions } from "../sharing.ts";
import { renderTable } from "../table.ts";
import { attachCommand, stopCommand } from "./attach.ts";
import { compareCommand } from "./compare.ts";

const USUAL_LIMIT = 20;

export function runsCommand(): Command {
  return projectCommand("runs", "List the project's runs, newest first.")
    .addCommand(showCommand())
    .addCommand(compareCommand())
    .addCommand(attachCommand())
    .addCommand(stopCommand())
    .option("--limit <n>", `how many (default: ${USUAL_LIMIT}, or all with --json)`, positiveWholeNumber)
    .action((options: ProjectOptions & { limit?: number }) =>
      perform(options, async ({ output }) => {
        const { limit = options.json ? Infinity : USUAL_LIMIT } = options;
        const found = await listRuns(await projectOf(options), limit + 1);
        const runs = found.slice(0, limit).map(summarize);
        const rows = runs.map((run) => [run.id, statusWord(run), outcomeOf(run) ?? "", run.title]);
        const more = found.length > limit ? "There are older runs. A higher --limit shows them." : "";
        output.result({ runs }, () =>
          runs.length === 0
            ? "Nothing has run yet."
            : paragraphs(renderTable([["id", "status", "verdict", "run"], ...rows]), more),
        );
      }),
    );
}

function positiveWholeNumber(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("Give a whole number above 0.");
  return Number(text);
}

function showCommand(): Command {
  return shareable(projectCommand("show", "Show one run."))
    .argument("<id>", "a run's id, or the end of it")
    .action((id: string, _options: unknown, command: Command) => {
      const options = command.optsWithGlobals<ProjectOptions & SharingOptions>();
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
