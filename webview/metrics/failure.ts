import type { Problem } from "../../runner/base/errors.ts";
import { element, prose } from "../dom.ts";

const LONGEST_HEADLINE = 60;

/** Stands in the verdict's place for a run that has none. */
export function endingBanner(sentence: string, error: Problem | undefined): HTMLElement {
  return element(
    "section",
    { class: `verdict ${error ? "worse" : ""}`, "aria-label": "Outcome" },
    element("p", { class: sentence.length > LONGEST_HEADLINE ? "sentence" : "headline" }, sentence),
    error && element("p", { class: "sentence" }, ...prose(error.message)),
    error?.file && element("p", { class: "hint" }, [error.file, error.line].filter(Boolean).join(", line ")),
  );
}
