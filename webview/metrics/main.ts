import { element } from "../dom.ts";
import { registerControls } from "../toolkit.ts";
import { rocCurves } from "./curves.ts";
import { endingBanner } from "./failure.ts";
import { logFindings } from "./findings.ts";
import type { Action, FromMetricsPage, Report } from "./messages.ts";
import "./metrics.css";
import { features, scores } from "./scores.ts";
import { verdictBanner, warningList } from "./verdict.ts";

const editor = acquireVsCodeApi();
const send = (message: FromMetricsPage): void => editor.postMessage(message);

function button(label: string, action: Action): HTMLElement {
  const control = element("vscode-button", { appearance: "secondary" }, label);
  control.addEventListener("click", () => send({ type: "action", action }));
  return control;
}

function page({ title, details, sentence, evaluation, error, warnings, findings = [] }: Report): HTMLElement {
  const heading = element(
    "div",
    {},
    element("h1", {}, title),
    element("p", { class: "hint" }, details.join(" · ")),
  );
  return element(
    "main",
    {},
    element(
      "header",
      {},
      heading,
      element("nav", {}, error?.file && button("Go to line", "showError"), button("Show log", "showLog")),
    ),
    evaluation ? verdictBanner(evaluation, sentence) : endingBanner(sentence, error),
    warningList(warnings),
    evaluation &&
      element("div", { class: "cards" }, rocCurves(evaluation), scores(evaluation), features(evaluation)),
    logFindings(findings),
  );
}

registerControls();
window.addEventListener("message", ({ data }: MessageEvent<Report>) => {
  document.body.replaceChildren(page(data));
});
send({ type: "ready" });
