import type { Command } from "commander";
import { listExtractors, type ListedExtractor } from "../../operations/list.ts";
import { formatChange, metricName } from "../../runs/verdict.ts";
import { perform, projectCommand, projectOf, type ProjectOptions } from "../action.ts";
import { renderTable } from "../table.ts";

export function listCommand(): Command {
  return projectCommand("list", "List the extractors with their state, without starting Spark.").action(
    (options: ProjectOptions) =>
      perform(options, async ({ output }) => {
        const extractors = await listExtractors(await projectOf(options));
        output.result({ extractors }, () =>
          extractors.length === 0
            ? "There is no extractor yet. Add one with `featureloom new <name>`."
            : renderTable([["name", "kind", "state", "last verdict", "file"], ...extractors.map(row)]),
        );
      }),
  );
}

function row({ name, kind, state, lastVerdict: last, file, line }: ListedExtractor): string[] {
  const verdict = last
    ? `${last.verdict} (${metricName(last.metric)} ${formatChange(last.delta?.value)})`
    : "";
  return [name, kind, state, verdict, `${file}:${line}`];
}
