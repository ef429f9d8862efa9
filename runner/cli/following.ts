import type { Context } from "../operations/context.ts";
import type { Project } from "../project/file/project.ts";
import { describeSuggestion } from "../project/runs/report/ideas.ts";
import { describeSnapshot } from "../project/runs/snapshots.ts";
import { describeFirstVerdict } from "../project/runs/verdict.ts";
import type { Output } from "./output.ts";

/** Shows a run while it lasts: what it is doing, for how long, and where to watch it. */
export function followOn(
  output: Output,
  { target }: Project,
): Pick<Context, "onEvent" | "onStarted" | "onRun" | "onSnapshots"> {
  const { isTTY } = process.stderr;
  let began = Date.now();
  let shownUrl: string | null = null;
  const said = new Set<string>();
  return {
    onRun() {
      began = Date.now();
      said.clear();
    },
    onSnapshots(snapshots) {
      const remedy = snapshots.some(({ copied }) => copied)
        ? " For newer rows, run `featureloom refresh`."
        : "";
      output.note(`Read ${snapshots.map((it) => describeSnapshot(it)).join(", and ")}.${remedy}`);
    },
    onStarted({ application, url }) {
      if (url && url !== shownUrl && (isTTY || target.type === "yarn")) output.note(`${application}: ${url}`);
      shownUrl = url;
    },
    onEvent(event) {
      // Other warnings are printed with the result, but a run that is stopped has none.
      if (event.type === "warning") {
        if (event.code === "not-stopped") output.note(`warning: ${event.message}`);
        return;
      }
      if (event.firstVerdict) output.note(describeFirstVerdict(event.firstVerdict));
      if (event.suggestion) output.note(describeSuggestion(event.suggestion));
      // A log gets each step once, however often the run returns to it.
      if (event.message === "" || (!isTTY && said.has(event.message))) return;
      said.add(event.message);
      const tasks = event.total ? `${event.done} of ${event.total} tasks, ` : "";
      const seconds = Math.round((Date.now() - began) / 1000);
      output.progress(isTTY ? `${event.message} (${tasks}${seconds} s)…` : `${event.message}…`);
    },
  };
}
