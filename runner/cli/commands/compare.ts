import type { Command } from "commander";
import { compareRuns, type Compared, type ComparedRun } from "../../operations/compare.ts";
import { score } from "../../project/runs/report/tables.ts";
import { caughtSentence, describeDelta, LEAK, metricName } from "../../project/runs/verdict.ts";
import { projectCommand, type ProjectOptions } from "../action.ts";
import { paragraphs } from "../reports.ts";
import { performWithSpark } from "../spark.ts";
import { renderTable } from "../table.ts";

export function compareCommand(): Command {
  return projectCommand("compare", "Set runs beside the first: metrics, what changed, and a paired verdict.")
    .argument("<id>", "the run to compare with, or the end of its id")
    .argument("<others...>", "the other runs")
    .action((id: string, others: string[], _options: unknown, command: Command) =>
      performWithSpark(command.optsWithGlobals<ProjectOptions>(), async (context, output) => {
        output.result(await compareRuns(context, [id, ...others]), describeComparison);
      }),
    );
}

function describeComparison({ metrics, runs }: Compared): string {
  const [first, ...later] = runs;
  const rows = runs.map(({ id, title, test, leaks }) => [
    id,
    ...metrics.map((key) => (key in test ? score(test[key]) : "")),
    leaks.length > 0 ? `${title} (${LEAK})` : title,
  ]);
  return paragraphs(
    renderTable([["id", ...metrics.map((key) => `test ${metricName(key)}`), "run"], ...rows]),
    ...later.map((run) => describeAgainstFirst(run, metricName(first?.metric ?? ""))),
  );
}

function describeAgainstFirst(run: ComparedRun, metric: string): string {
  const { id, changes, unaudited } = run;
  const lines = (["features", "params", "code"] as const).flatMap((kind) =>
    changes?.[kind].length ? [`  ${kind}: ${changes[kind].join(", ")}`] : [],
  );
  if (unaudited.length > 0) lines.push(`  not audited: ${unaudited.join(", ")}`);
  return [`${id} against the first: ${describePairing(run, metric)}`, ...lines].join("\n");
}

function describePairing({ leaks, pairing, unpaired }: ComparedRun, metric: string): string {
  if (leaks.length > 0) return caughtSentence(leaks);
  return pairing
    ? `${pairing.verdict} (${metric} ${describeDelta(pairing.delta)})`
    : `no verdict. ${unpaired ?? ""}`;
}
