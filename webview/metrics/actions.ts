import { element } from "../dom.ts";
import { button } from "../toolkit.ts";
import type { Action, FromMetricsPage } from "./messages.ts";

const editor = acquireVsCodeApi();

export function send(message: FromMetricsPage): void {
  editor.postMessage(message);
}

export function actionButton(
  label: string,
  action: Action,
  attributes?: Record<string, string>,
): HTMLElement {
  return button(label, () => send({ action }), attributes);
}

/** A long name may break after an underscore. */
export function actionLink(label: string, action: Action): HTMLElement {
  const link = element(
    "button",
    { class: "link" },
    ...label.split(/(?<=_)/).flatMap((part) => [part, element("wbr")]),
  );
  link.addEventListener("click", () => send({ action }));
  return link;
}

/** Without a run, they take the page that is on show. */
export function sharingButtons(run?: string): HTMLElement[] {
  return [
    actionButton("Copy as Markdown", { command: "copyMarkdown", run }),
    actionButton("Save report", { command: "saveReport", run }),
  ];
}
