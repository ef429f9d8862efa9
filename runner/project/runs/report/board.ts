// An experiment's board, for the page, the terminal and a saved report alike. So nothing of Node is imported.
import { counted } from "../../../base/counts.ts";
import type { Delta, Verdict } from "../../../contract/results.ts";
import { formatChange, formatInterval, LEAK, metricName } from "../verdict.ts";
import { changeRows } from "./charts.ts";
import type { Sheet } from "./sheet.ts";
import { rows } from "./svg.ts";

export interface Idea {
  feature: string;
  /** The run that gave its verdict, else the last one that tried it. */
  run: string;
  /** Null if it was tried only on a sample, or together with other changes. */
  verdict: Verdict | null;
  /** Null also if the verdict went by another metric than the board's. */
  delta: Delta | null;
  leaks: boolean;
  /** `unknown`: its data is remote. `removed`: its extractor is gone. */
  state: "current" | "unknown" | "outdated" | "removed";
  adopted: boolean;
}

export interface Board {
  experiment: string;
  metric: string;
  /** The best first, and those that leak last. */
  ideas: Idea[];
}

export const BOARD_HINT =
  "What each idea adds to the experiment's other features, with its 95% interval. " +
  "Of forty useless ideas, about one will still look better.";

const STATES: Record<Idea["state"], string> = {
  current: "",
  unknown: "its remote data may have changed",
  outdated: "out of date",
  removed: "its code is gone",
};

export function ideaOutcome({ verdict, leaks }: Idea): string {
  return leaks ? LEAK : (verdict ?? "not judged alone");
}

export function ideaNotes({ adopted, state, verdict }: Idea): string[] {
  return [adopted ? "adopted" : "", verdict === null && state === "outdated" ? "" : STATES[state]].filter(
    Boolean,
  );
}

export function isDoubtful({ state }: Idea): boolean {
  return state === "outdated" || state === "removed";
}

/** What a leak gains is not worth telling, and would dwarf the rest. */
export function shownDelta({ leaks, delta }: Idea): Delta | null {
  return leaks ? null : delta;
}

export function boardSentence({ ideas }: Board): string {
  if (ideas.length === 0) return "No idea has been tried yet. Evaluate an extractor, and it appears here.";
  const counts = {
    better: ideas.filter((idea) => idea.verdict === "better" && !idea.leaks && !isDoubtful(idea)),
    adopted: ideas.filter(({ adopted }) => adopted),
    leaking: ideas.filter(({ leaks }) => leaks),
    "to bring up to date": ideas.filter(({ state }) => state === "outdated"),
  };
  const parts = Object.entries(counts).flatMap(([what, some]) =>
    some.length > 0 ? `${some.length} ${what}` : [],
  );
  return `${counted(ideas.length, "idea")}${parts.length > 0 ? `: ${parts.join(", ")}` : ""}.`;
}

export function boardSheet(board: Board): Sheet {
  const { experiment, metric, ideas } = board;
  const axis = `Change in test ${metricName(metric)}`;
  const lines = ideas.map((idea) => {
    const delta = shownDelta(idea);
    const change = delta ? [formatChange(delta.value), formatInterval(delta)] : ["", ""];
    return [idea.feature, ideaOutcome(idea), ...change, ideaNotes(idea).join(", ")];
  });
  const changes = changeRows(
    ideas.flatMap((idea) => {
      const feature = isDoubtful(idea) ? `${idea.feature} (out of date)` : idea.feature;
      const delta = shownDelta(idea);
      return delta ? { feature, delta } : [];
    }),
  );
  return {
    title: `Board of ${experiment}`,
    paragraphs: [boardSentence(board)],
    tables:
      ideas.length > 0
        ? [{ title: axis, rows: [["idea", "verdict", "change", "interval", ""], ...lines] }]
        : [],
    charts:
      changes.length > 0 ? [{ title: "Ideas", hint: BOARD_HINT, drawing: rows("Ideas", axis, changes) }] : [],
  };
}
