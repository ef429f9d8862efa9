import { element } from "../dom.ts";
import { button, plainButton, refill } from "./controls.ts";
import type { Model } from "./state/model.ts";

/** What went wrong, and why the rows on show may not be all. */
export function notices(model: Model): HTMLElement {
  const { activity, host } = model;
  const problems = element("div", { role: "alert" });
  const warnings = element("div", { role: "status" });

  let drawn: string | undefined;
  activity.changed.listen(() => {
    const problem = activity.problem ?? (model.shown || activity.label ? undefined : "Opening was stopped.");
    if (problem === drawn) return;
    drawn = problem;
    const action = model.shown
      ? plainButton({ "aria-label": "Dismiss" }, () => activity.report(undefined), "×")
      : button("Try again", () => void model.reload());
    refill(problems, problem && notice("error", problem, action));
  });

  model.replaced.listen(() => {
    const openFolder = (): void =>
      void activity.run("Opening", (signal) => host.ask("openFolder", {}, signal));
    refill(
      warnings,
      ...(model.shown?.warnings ?? []).map((text) => notice("warning", text)),
      model.shown?.partOf &&
        notice(
          "info",
          "This file is one part of a Spark output folder.",
          plainButton({ class: "link" }, openFolder, "Open the whole table"),
        ),
    );
  });
  return element("div", {}, problems, warnings);
}

function notice(level: string, text: string, action?: HTMLElement): HTMLElement {
  return element("div", { class: `notice ${level}` }, element("span", {}, text), action);
}
