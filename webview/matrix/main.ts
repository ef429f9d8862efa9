import { element } from "../dom.ts";
import "../report/report.css";
import { button, registerControls } from "../toolkit.ts";
import "./matrix.css";
import type { FromMatrixPage, MatrixReport } from "./messages.ts";
import { changes, featureCard, figures } from "./sections.ts";

const editor = acquireVsCodeApi();
const send = (message: FromMatrixPage): void => editor.postMessage(message);

function page(report: MatrixReport): HTMLElement {
  const { matrix, summary, source, features, canCompare } = report;
  const fitted = `Fitted on ${source}, ${new Date(summary.time).toLocaleString()}`;
  const heading = element(
    "div",
    {},
    element("h1", {}, `${matrix}@${summary.instance}`),
    element("p", { class: "hint" }, [summary.name, fitted, summary.comment].filter(Boolean).join(" · ")),
  );
  return element(
    "main",
    {},
    element(
      "header",
      {},
      heading,
      element(
        "nav",
        {},
        canCompare && button("Compare…", () => send("compare")),
        button("Apply…", () => send("apply")),
      ),
    ),
    figures(report),
    changes(report),
    element("div", { class: "cards" }, ...features.map((feature) => featureCard(feature, summary.rows))),
  );
}

registerControls();
window.addEventListener("message", ({ data }: MessageEvent<MatrixReport>) => {
  document.body.replaceChildren(page(data));
  window.scrollTo(0, 0);
});
send("ready");
