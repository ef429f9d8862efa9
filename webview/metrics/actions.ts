import { button } from "../toolkit.ts";
import type { Action, FromMetricsPage } from "./messages.ts";

const editor = acquireVsCodeApi();

export function send(message: FromMetricsPage): void {
  editor.postMessage(message);
}

export function actionButton(label: string, action: Action): HTMLElement {
  return button(label, () => send({ type: "action", action }));
}
