import { element } from "../dom.ts";
import { button } from "../toolkit.ts";
import { plainButton, refill } from "./controls.ts";
import { problemOf } from "./host.ts";
import type { Model } from "./state/model.ts";

const TEXT_PROBLEMS = ["unreadable-data", "bad-option"];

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
    const mayBeMisread = !model.shown && TEXT_PROBLEMS.includes(activity.problemCode ?? "");
    refill(problems, problem && notice("error", problem, mayBeMisread ? link("Read as…", "readAs") : action));
  });

  model.replaced.listen(() => {
    const { warnings: texts = [], notes = [], partOf } = model.shown ?? {};
    refill(
      warnings,
      ...texts.map((text) => notice("warning", text)),
      notes.length > 0 && notice("info", notes.join(" "), link("Read as…", "readAs")),
      partOf &&
        notice(
          "info",
          "This file is one part of a Spark output folder.",
          link("Open the whole table", "openFolder"),
        ),
    );
  });
  return element("div", {}, problems, warnings);
}

function notice(level: string, text: string, action?: HTMLElement): HTMLElement {
  return element("div", { class: `notice ${level}` }, element("span", {}, text), action);
}
