// The buttons that take a verdict into the project file.
import type { Evaluation } from "../../runner/contract/results.ts";
import { changedFeatures } from "../../runner/project/runs/verdict.ts";
import { type Child, element } from "../dom.ts";
import { actionButton } from "./actions.ts";
import type { Adoption, Report } from "./messages.ts";

const done = (text: string): HTMLElement => element("span", { class: "done" }, `✓ ${text}`);

export function adoptButton(adoption: Adoption | undefined, feature: string): HTMLElement | undefined {
  if (!adoption) return undefined;
  const { experiment, listed } = adoption;
  if (listed.includes(feature)) return done("adopted");
  return actionButton(
    "Adopt",
    { command: "adopt", experiment, add: [feature] },
    { "aria-label": `Adopt ${feature}` },
  );
}

/** `judged` is the list that was ablated. Once one has gone, the verdicts on the others no longer hold. */
export function dropButton(
  adoption: Adoption | undefined,
  feature: string,
  judged: string[],
): HTMLElement | undefined {
  if (!adoption || !judged.includes(feature)) return undefined;
  const { experiment, listed } = adoption;
  if (!listed.includes(feature)) return done("dropped");
  if (judged.some((name) => !listed.includes(name))) return undefined;
  return actionButton(
    "Drop",
    { command: "adopt", experiment, drop: [feature] },
    { "aria-label": `Drop ${feature}` },
  );
}

/** Makes the experiment what the candidate was. */
export function adoptVerdict({ run, adoption }: Report, evaluation: Evaluation): Child {
  const { added, dropped } = changedFeatures(evaluation);
  if (!adoption || evaluation.leaks.length > 0 || evaluation.against || added.length + dropped.length === 0)
    return undefined;
  const { experiment, listed } = adoption;
  const [add, drop] = [
    added.filter((it) => !listed.includes(it)),
    dropped.filter((it) => listed.includes(it)),
  ];
  if (add.length + drop.length === 0)
    return dropped.length === 0 && element("p", {}, done(`adopted in ${experiment}`));
  const label =
    drop.length > 0
      ? "Adopt this change"
      : add.length > 1
        ? `Adopt all ${add.length}`
        : `Adopt ${add.join()}`;
  const appearance = evaluation.verdict === "better" ? "primary" : "secondary";
  return element(
    "p",
    {},
    actionButton(label, { command: "adopt", experiment, add, drop, run }, { appearance }),
  );
}
