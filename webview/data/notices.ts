import { element, prose } from "../dom.ts";
import { button } from "../toolkit.ts";
import { plainButton, refill } from "./controls.ts";
import { problemOf } from "./host.ts";
import type { Model } from "./state/model.ts";

/** What went wrong, what was detected, and why the rows on show may not be all. */
export function notices(model: Model): HTMLElement {
  const { activity, host } = model;
  const problems = element("div", { role: "alert" });
  const warnings = element("div", { role: "status" });

  const link = (label: string, request: "readAs" | "openFolder"): HTMLElement =>
    plainButton(
      { class: "link" },
      () => void host.ask(request, {}).catch((error: unknown) => activity.report(problemOf(error))),
      label,
    );

  let drawn: string | undefined;
  activity.changed.listen(() => {
    const problem = activity.problem ?? (model.shown || activity.label ? undefined : "Opening was stopped.");
    if (problem === drawn) return;
    drawn = problem;
    const action = model.shown
      ? plainButton({ "aria-label": "Dismiss" }, () => activity.report(undefined), "×")
      : button("Try again", () => void model.reload());
    const mayBeMisread = !model.shown && activity.problemCode === "misread";
    refill(problems, problem && notice("error", problem, mayBeMisread ? link("Read as…", "readAs") : action));
  });

  // The File tab has what was detected too, so that may be closed. It comes back if it changes.
  let dismissed: string | undefined;
  function drawWarnings(): void {
    const { warnings: texts = [], notes = [], partOf, rowCount, totalRows } = model.shown ?? {};
    const detected = notes.join(" ");
    const dismiss = (): void => {
      dismissed = detected;
      drawWarnings();
    };
    refill(
      warnings,
      ...texts.map((text) => notice("warning", text)),
      notes.length > 0 &&
        detected !== dismissed &&
        notice(
          "info",
          detected,
          link("Read as…", "readAs"),
          plainButton({ "aria-label": "Dismiss" }, dismiss, "×"),
        ),
      partOf &&
        notice(
          "info",
          "This file is one part of a Spark output folder.",
          link("Open the whole table", "openFolder"),
        ),
      rowCount === 0 &&
        notice(
          "info",
          totalRows === 0
            ? "This table has columns, but no rows."
            : "No row matches. Remove a step above to see more.",
        ),
    );
  }
  model.replaced.listen(drawWarnings);
  return element("div", {}, problems, warnings);
}

function notice(level: string, text: string, ...actions: HTMLElement[]): HTMLElement {
  return element("div", { class: `notice ${level}` }, element("span", {}, ...prose(text)), ...actions);
}
