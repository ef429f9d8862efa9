import { element } from "../dom.ts";
import type { Action, FromMetricsPage } from "./messages.ts";

const editor = acquireVsCodeApi();

export function send(message: FromMetricsPage): void {
  editor.postMessage(message);
}

export function button(label: string, action: Action): HTMLElement {
  const control = element("vscode-button", { appearance: "secondary" }, label);
  control.addEventListener("click", () => send({ type: "action", action }));
  return control;
}
