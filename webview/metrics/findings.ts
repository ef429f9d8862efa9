import { counted } from "../../runner/base/counts.ts";
import type { Finding } from "../../runner/base/findings.ts";
import { element, prose } from "../dom.ts";
import { section } from "../report/layout.ts";

/** The log's exceptions and warnings: those that matter in full, the harmless ones folded away. */
export function logFindings(findings: readonly Finding[]): HTMLElement | undefined {
  if (findings.length === 0) return undefined;
  const list = (severity: Finding["severity"]): HTMLElement =>
    element(
      "ul",
      { class: `findings ${severity}` },
      ...findings.filter((it) => it.severity === severity).map(item),
    );
  const [important, harmless] = [list("important"), list("harmless")];
  return section(
    "In the log",
    important.childElementCount > 0 ? "What may have caused trouble." : "Nothing else in it matters.",
    important,
    harmless.childElementCount > 0 &&
      element(
        "details",
        {},
        element("summary", {}, `${counted(harmless.childElementCount, "kind")} of harmless message`),
        harmless,
      ),
  );
}

function item({ cause, remedy, setting, message, line, count: times }: Finding): HTMLElement {
  return element(
    "li",
    {},
    element("p", {}, element("strong", {}, cause), " ", ...prose(remedy)),
    setting && element("p", {}, "Setting: ", element("code", {}, setting)),
    element("p", { class: "hint" }, `${counted(times, "time")}, first at line ${line}: ${message}`),
  );
}
