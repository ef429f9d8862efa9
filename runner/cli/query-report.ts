// How a ranking experiment's queries read in a terminal.
import type { QueryChange, QueryReport } from "../driver/ranking-results.ts";
import { describeQueryChange, queriesSentence } from "../runs/queries.ts";
import { renderTable } from "./table.ts";

const MOST_QUERIES = 3;
const MOST_RESULTS = 5;

/** The largest changes, and for the first in each direction both orders side by side. */
export function describeQueries(queries: QueryReport, metric: string): string {
  const side = (title: string, changes: QueryChange[]): string[] => {
    const lines = changes.slice(0, MOST_QUERIES).flatMap((change, place) => [
      `  ${plain(change.query)}: ${describeQueryChange(change, metric)}`,
      ...(place === 0 ? [orderings(change).replace(/^/gm, "    ")] : []),
    ]);
    return lines.length > 0 ? [title, ...lines] : [];
  };
  return [queriesSentence(queries), ...side("Gained most", queries.gained), ...side("Lost most", queries.lost)].join("\n");
}

function orderings({ baseline, candidate }: QueryChange): string {
  const rows = baseline.results.slice(0, MOST_RESULTS).map((before, rank) => [
    String(rank + 1),
    ...[before, candidate.results[rank]].flatMap((result) => [plain(result?.name ?? ""), String(result?.label)]),
  ]);
  return renderTable([["", "baseline", "label", "candidate", "label"], ...rows]);
}

/** Strangers typed these queries, so their control characters must not reach the terminal. */
function plain(text: string): string {
  return text.replace(/\p{Cc}/gu, "�").slice(0, 80);
}
