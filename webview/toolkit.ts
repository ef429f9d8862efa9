// The toolkit is archived upstream. No other module imports it, so replacing it means rewriting this file only.
import {
  type Button,
  type Dropdown,
  provideVSCodeDesignSystem,
  type TextArea,
  type TextField,
  vsCodeButton,
  vsCodeDropdown,
  vsCodeOption,
  vsCodeProgressRing,
  vsCodeTextArea,
  vsCodeTextField,
} from "@vscode/webview-ui-toolkit";
import { element } from "./dom.ts";

declare global {
  interface HTMLElementTagNameMap {
    "vscode-button": Button;
    "vscode-dropdown": Dropdown;
    "vscode-option": HTMLElement & { value: string };
    "vscode-progress-ring": HTMLElement;
    "vscode-text-area": TextArea;
    "vscode-text-field": TextField;
  }
}

/** Call once, before creating any `vscode-…` element. */
export function registerControls(): void {
  provideVSCodeDesignSystem().register(
    vsCodeButton(),
    vsCodeDropdown(),
    vsCodeOption(),
    vsCodeProgressRing(),
    vsCodeTextArea(),
    vsCodeTextField(),
  );
}

export function button(
  label: string,
  click: () => void,
  attributes: Record<string, string> = {},
): HTMLElement {
  const control = element("vscode-button", { appearance: "secondary", ...attributes }, label);
  control.addEventListener("click", click);
  return control;
}
