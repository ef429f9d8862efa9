import { type Child, element } from "../dom.ts";
import { registerControls } from "../toolkit.ts";
import { send, sharingButtons } from "./actions.ts";
import { boardButtons, boardSections } from "./board.ts";
import { comparisonSections } from "./comparison.ts";
import type { ToMetricsPage } from "./messages.ts";
import "../report/report.css";
import { runButtons, runSections } from "./run.ts";
import { firstVerdictBanner } from "./verdict.ts";

const CONTROLS = "button, vscode-button";

function partsOf(content: ToMetricsPage): { buttons: Child[]; sections: Child[] } {
  switch (content.kind) {
    case "run":
      return { buttons: runButtons(content), sections: runSections(content) };
    case "comparison":
      return { buttons: sharingButtons(), sections: comparisonSections(content) };
    case "board":
      return { buttons: boardButtons(content), sections: boardSections(content) };
  }
}

function page(content: ToMetricsPage): HTMLElement {
  const { buttons, sections } = partsOf(content);
  const heading = element(
    "div",
    {},
    element("h1", {}, content.title),
    element("p", { class: "hint" }, content.details.join(" · ")),
  );
  return element("main", {}, element("header", {}, heading, element("nav", {}, ...buttons)), ...sections);
}

let shownTitle: string | undefined;

/** A new answer to the question on show keeps the reader's place, and the keyboard's. */
function draw(content: ToMetricsPage): void {
  const isSameQuestion = content.title === shownTitle;
  shownTitle = content.title;
  const banner = document.querySelector(".verdict");
  if (isSameQuestion && banner && content.kind === "run" && content.firstVerdict) {
    banner.replaceWith(firstVerdictBanner(content.firstVerdict));
    return;
  }
  const controls = (): HTMLElement[] => [...document.querySelectorAll<HTMLElement>(CONTROLS)];
  const [top, focused] = [window.scrollY, controls().findIndex((it) => it === document.activeElement)];
  document.body.replaceChildren(page(content));
  window.scrollTo(0, isSameQuestion ? top : 0);
  if (isSameQuestion && focused >= 0 && document.hasFocus())
    (controls()[focused] ?? controls().at(-1))?.focus({ preventScroll: true });
}

registerControls();
window.addEventListener("message", ({ data }: MessageEvent<ToMetricsPage>) => draw(data));
send("ready");
