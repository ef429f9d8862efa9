import type { Command } from "commander";
import { listExtractors, type ListedExtractor } from "../../operations/list.ts";
import { experimentNamed } from "../../project/file/project.ts";
import { formatChange, LEAK, metricName } from "../../project/runs/verdict.ts";
import { perform, projectCommand, projectOf, type ProjectOptions } from "../action.ts";
import { renderTable } from "../table.ts";

export function listCommand(): Command {
  return projectCommand("list", "List the extractors with their state, without starting Spark.")
    .option("--experiment <name>", "give the states and verdicts in this experiment")
    .action((options: ProjectOptions & { experiment?: string }) =>
      perform(options, async ({ output }) => {
        const project = await projectOf(options);
        if (options.experiment !== undefined) experimentNamed(project, options.experiment);
        const extractors = await listExtractors(project, () => options.experiment);
        output.result({ extractors }, () =>
          extractors.length === 0
            ? "There is no extractor yet. Add one with `featureloom new <name>`."
            : renderTable([["name", "kind", "state", "last verdict", "file"], ...extractors.map(row)]),
        );
      }),
    );
}

function row(extractor: ListedExtractor): string[] {
  const { name, kind, state, failure, file, line } = extractor;
  return [name, kind, failure ? "failed" : state, verdictCell(extractor), `${file}:${line}`];
}

function verdictCell({ lastVerdict: last, outdatedVerdict: outdated, leaks }: ListedExtractor): string {
  const leaking = leaks[0] ?? (last?.leaks.length ? last : undefined);
  if (leaking) return `${LEAK} in ${leaking.experiment}`;
  if (!last) return outdated ? `out of date in ${outdated.experiment}` : "";
  const caveat = last.state === "unknown" ? ", unless its remote data has changed" : "";
  return `${last.verdict} (${metricName(last.metric)} ${formatChange(last.delta?.value)}) in ${last.experiment}${caveat}`;
}
