import type { Sheet } from "../project/runs/report/sheet.ts";
import { score } from "../project/runs/report/tables.ts";
import { caughtSentence, describeDelta, LEAK, metricName } from "../project/runs/verdict.ts";
import type { Compared, ComparedRun } from "./compare.ts";

export function comparisonSheet({ metrics, runs }: Compared): Sheet {
  const [first, ...later] = runs;
  const rows = runs.map(({ id, title, test, leaks }) => [
    id,
    ...metrics.map((key) => (key in test ? score(test[key]) : "")),
    leaks.length > 0 ? `${title} (${LEAK})` : title,
  ]);
  const heading = ["id", ...metrics.map((key) => `test ${metricName(key)}`), "run"];
  return {
    title: `Comparison of ${runs.length} runs`,
    paragraphs: later.map((run) => describeAgainstFirst(run, metricName(first?.metric ?? ""))),
    tables: [{ title: "Test scores", rows: [heading, ...rows] }],
    charts: [],
  };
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
