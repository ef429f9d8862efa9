import type { Command } from "commander";
import { storedEvaluation } from "../../operations/evaluate.ts";
import { listRuns, readRun, runLogPath, type RunRecord } from "../../runs/records.ts";
import { perform, projectCommand, projectOf, type ProjectOptions } from "../action.ts";
import { describeEvaluation, describeWarnings, paragraphs } from "../reports.ts";
import { renderTable } from "../table.ts";
import { attachCommand, stopCommand } from "./attach.ts";

export function runsCommand(): Command {
  return projectCommand("runs", "List the project's runs, newest first.")
    .addCommand(showCommand())
    .addCommand(attachCommand())
    .addCommand(stopCommand())
    .action((options: ProjectOptions) =>
      perform(options, async ({ output }) => {
        const runs = (await listRuns(await projectOf(options))).map(summarize);
        const rows = runs.map(({ id, status, verdict, title }) => [id, status, verdict ?? "", title]);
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
    .action((id: string, _options: unknown, command: Command) => {
      const options = command.optsWithGlobals<ProjectOptions>();
      return perform(options, async ({ output }) => {
        const project = await projectOf(options);
        const record = await readRun(project, id);
        const log = runLogPath(project, record.id);
        output.result({ run: record.id, record, log }, () =>
          paragraphs(describeRun(record), `The log: ${log}`),
        );
      });
    });
}

type Summary = Pick<RunRecord, "id" | "command" | "title" | "experiment" | "target" | "status" | "started">;

function summarize(record: RunRecord): Summary & { verdict: string | null } {
  const { id, command, title, experiment, target, status, started } = record;
  const verdict = storedEvaluation(record)?.verdict ?? null;
  return { id, command, title, experiment, target, status, started, verdict };
}

function describeRun(record: RunRecord): string {
  const evaluation = storedEvaluation(record);
  return paragraphs(
    `${record.title}\n${record.status} on ${record.target}, started ${record.started}`,
    evaluation ? describeEvaluation(evaluation, record.warnings) : describeWarnings(record.warnings),
    record.error?.message ?? "",
  );
}
