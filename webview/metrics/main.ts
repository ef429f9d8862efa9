import { element } from "../dom.ts";
import { registerControls } from "../toolkit.ts";
import { send } from "./actions.ts";
import { comparisonSections } from "./comparison.ts";
import type { ToMetricsPage } from "./messages.ts";
import "../report/report.css";
import { runButtons, runSections } from "./run.ts";

function page(content: ToMetricsPage): HTMLElement {
  const heading = element(
    "div",
    {},
    element("h1", {}, content.title),
    element("p", { class: "hint" }, content.details.join(" · ")),
  );
  const header = element("header", {}, heading, content.kind === "run" && runButtons(content));
  return element(
    "main",
    {},
    header,
    ...(content.kind === "run" ? runSections(content) : comparisonSections(content)),
  );
}

let shown: string | undefined;

registerControls();
window.addEventListener("message", ({ data }: MessageEvent<ToMetricsPage>) => {
  document.body.replaceChildren(page(data));
  // A run that only gains a trial or a suggestion keeps the reader's place.
  const subject = data.kind === "run" ? `${data.run} ${data.sentence}` : undefined;
  if (subject === undefined || subject !== shown) window.scrollTo(0, 0);
  shown = subject;
});
send({ type: "ready" });
