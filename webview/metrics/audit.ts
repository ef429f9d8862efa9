import type { Audited, Leak } from "../../runner/contract/audit-results.ts";
import { leakHeading, passedBeside } from "../../runner/project/runs/verdict.ts";
import { type Child, element, prose } from "../dom.ts";
import { section } from "../report/layout.ts";
import { actionButton } from "./actions.ts";

/** The evidence for each leak, with the way to its line. */
export function leakList(run: string, leaks: readonly Leak[]): Child {
  const items = leaks.map((leak, index) =>
    element(
      "li",
      {},
      element("p", {}, element("strong", {}, leakHeading(leak))),
      element("p", {}, ...prose(leak.message)),
      actionButton(`${leak.file}, line ${leak.line}`, { command: "showError", run, leak: index }),
    ),
  );
  return items.length > 0 && element("ul", { class: "leaks", "aria-label": "Leaks" }, ...items);
}

/** What passed, and what could not be checked. */
export function auditNotes(audited: Audited, sentence: string): Child {
  const { notes } = audited.audit;
  const passed = passedBeside(sentence, audited);
  if (passed === "" && notes.length === 0) return undefined;
  return section(
    "Audit",
    passed || "What it could not check, or does not call a leak.",
    notes.length > 0 &&
      element(
        "ul",
        { class: "findings" },
        ...notes.map(({ message }) => element("li", {}, ...prose(message))),
      ),
  );
}
