import { type Child, element, prose } from "../dom.ts";

/** A titled part of the page, with one line on how to read it. */
export function section(title: string, hint: string, ...content: Child[]): HTMLElement {
  return element(
    "section",
    { "aria-label": title },
    element("h2", {}, title),
    element("p", { class: "hint" }, ...prose(hint)),
    ...content,
  );
}

/** A section that takes the page's whole width. */
export function wide(part: HTMLElement): HTMLElement {
  part.classList.add("wide");
  return part;
}

export function dropdown(
  label: string,
  choices: readonly string[],
  onChoice: (index: number) => void,
): HTMLElement {
  const options = choices.map((choice) => element("vscode-option", {}, choice));
  const control = element("vscode-dropdown", { "aria-label": label }, ...options);
  control.addEventListener("change", () => onChoice(control.selectedIndex));
  return element("label", { class: "control" }, label, control);
}
