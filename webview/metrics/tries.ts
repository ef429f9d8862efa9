import { LEAK } from "../../runner/project/runs/verdict.ts";
import type { Child } from "../dom.ts";
import { section } from "../report/layout.ts";
import { actionLink } from "./actions.ts";
import { intervalTable } from "./intervals.ts";
import type { Report } from "./messages.ts";

/** How this verdict stands among the last few on the same question. */
export function lastTries({ run: present, tries = [] }: Report, metric: string): Child {
  if (tries.length < 2) return undefined;
  const rows = tries.toReversed().map(({ run, when, delta, outcome }) => ({
    name: run === present ? when : actionLink(when, { command: "showRun", run }),
    outcome: outcome ?? "",
    notes: run === present ? ["this one"] : [],
    delta: outcome === LEAK ? null : delta,
  }));
  return section(
    "Last tries",
    "Each against its own baseline, the newest first.",
    intervalTable("When", metric, rows),
  );
}
