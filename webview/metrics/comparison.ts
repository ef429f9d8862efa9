import type { ComparedRun } from "../../runner/operations/compare.ts";
import {
  caughtSentence,
  describeDelta,
  formatChange,
  LEAK,
  metricName,
} from "../../runner/project/runs/verdict.ts";
import { type Child, element } from "../dom.ts";
import { actionButton } from "./actions.ts";
import { metricHeading } from "../report/format.ts";
import { section } from "../report/layout.ts";
import type { Comparison } from "./messages.ts";
import { type Cell, metricCell, table } from "../report/table.ts";
import { verdictBanner } from "./verdict.ts";

const nameOf = ({ title, leaks }: ComparedRun, index: number): string =>
  `${index + 1}. ${title}${leaks.length > 0 ? ` (${LEAK})` : ""}`;

/** Every run in one table, then each later run against the first. */
export function comparisonSections({ metrics, runs }: Comparison): Child[] {
  const [first] = runs;
  if (!first) return [];
  const rows = runs.map((run, index): Cell[] => [
    nameOf(run, index),
    index === 0 ? "" : pairingCell(run),
    ...metrics.map((metric) => metricCell(run.test, metric)),
  ]);
  const hint =
    "Each run's candidate, or its only model. Click a heading to sort. ⚠ marks a score that is undefined.";
  return [
    section("Test scores", hint, table(["Run", "Against 1", ...metrics.map(metricHeading)], rows)),
    ...runs.map((run, index) => index > 0 && against(first, run, index)),
  ];
}

function pairingCell({ leaks, pairing }: ComparedRun): Cell {
  if (leaks.length > 0) return LEAK;
  if (!pairing) return "";
  return { text: `${pairing.verdict} ${formatChange(pairing.delta.value)}`, value: pairing.delta.value };
}

function pairingBanner({ leaks, pairing, unpaired }: ComparedRun, metric: string): HTMLElement {
  if (leaks.length > 0) return verdictBanner({ leaks }, caughtSentence(leaks));
  if (!pairing) return element("p", {}, `There is no paired verdict. ${unpaired ?? ""}`);
  return verdictBanner(
    { metric, leaks, ...pairing },
    `On the same test rows, ${metricName(metric)} changes by ${describeDelta(pairing.delta)}.`,
  );
}

function against(first: ComparedRun, run: ComparedRun, index: number): HTMLElement {
  const { changes, unaudited } = run;
  const { features = [], params = [], code = [] } = changes ?? {};
  const diffs = code.map((file) =>
    actionButton(file, { command: "compareCode", runs: [first.id, run.id], file }),
  );
  const listed = (name: string, items: Child[]): Child =>
    items.length > 0 &&
    element(
      "ul",
      { class: "chips", "aria-label": name },
      element("li", { class: "name" }, name),
      ...items.map((it) => element("li", {}, it)),
    );
  return section(
    nameOf(run, index),
    `Against ${nameOf(first, 0)}.`,
    pairingBanner(run, first.metric ?? ""),
    listed("Features", features),
    listed("Not audited", unaudited),
    listed("Settings", params),
    diffs.length > 0 && element("p", { class: "control" }, "Code", ...diffs),
    changes &&
      features.length + params.length + code.length === 0 &&
      element("p", {}, "Features, settings and code are the same."),
  );
}
