import type { Leak } from "../../runner/contract/audit-results.ts";
import type { Evaluation } from "../../runner/contract/results.ts";
import type { ListedExtractor } from "../../runner/operations/list.ts";
import { describeLeak, formatChange, LEAK, shortVerdict } from "../../runner/project/runs/verdict.ts";
import { withoutBackticks } from "../wording.ts";

export interface StateLook {
  text: string;
  icon: string;
  color?: string;
  tooltip?: string;
}

const STATES: Record<ListedExtractor["state"], StateLook> = {
  new: { text: "not run yet", icon: "circle-large-outline" },
  fresh: { text: "fresh", icon: "pass", tooltip: "Nothing that it read has changed since it was computed." },
  stale: {
    text: "stale",
    icon: "history",
    tooltip: "Its code or its inputs have changed since it was computed.",
  },
  unknown: {
    text: "unknown",
    icon: "question",
    tooltip: "Its data is remote, so only Spark can tell if it is fresh.",
  },
};

const VERDICTS = {
  better: { icon: "triangle-up", color: "charts.green" },
  worse: { icon: "triangle-down", color: "charts.red" },
  unclear: { icon: "dash", color: "charts.yellow" },
};

/** How lenses and the sidebar show an extractor: a failure, a leak or its last verdict, while that holds, else its state. */
export function lookOf(extractor: ListedExtractor): StateLook {
  const { state, failure, leaks, lastVerdict, outdatedVerdict: outdated } = extractor;
  if (failure)
    return {
      text: "failed",
      icon: "error",
      color: "errorForeground",
      tooltip: withoutBackticks(failure.message),
    };
  if (leaks[0]) return { ...leakLook(leaks), text: `${LEAK} in ${leaks[0].experiment}` };
  const look = lastVerdict && verdictLook(lastVerdict);
  if (look) {
    const caveat = lastVerdict.state === "unknown" ? ", unless its remote data has changed" : "";
    return { ...look, text: `${look.text} in ${lastVerdict.experiment}${caveat}` };
  }
  if (!outdated || state === "stale") return STATES[state];
  return {
    ...STATES[state],
    text: `${STATES[state].text}, verdict in ${outdated.experiment} out of date`,
    tooltip: `It was ${shortVerdict(outdated)}, but the experiment or what it reads has changed. Evaluate again.`,
  };
}

export function leakLook(leaks: readonly Leak[]): StateLook {
  return {
    text: LEAK,
    icon: "warning",
    color: "charts.red",
    tooltip: withoutBackticks(leaks.map(describeLeak).join("\n")),
  };
}

export function verdictLook({
  verdict,
  metric,
  delta,
  leaks,
}: Pick<Evaluation, "verdict" | "metric" | "delta" | "leaks">): StateLook | undefined {
  if (leaks.length > 0) return leakLook(leaks);
  if (!verdict) return undefined;
  const tooltip = `95% interval ${formatChange(delta?.low)} to ${formatChange(delta?.high)}`;
  return {
    ...VERDICTS[verdict],
    text: shortVerdict({ verdict, metric, delta }),
    tooltip,
  };
}
