import { element, type Child } from "../dom.ts";

/** A button without the look of one. */
export function plainButton(
  attributes: Record<string, string>,
  click: (event: MouseEvent) => void,
  ...children: Child[]
): HTMLElement {
  const control = element("button", { type: "button", ...attributes }, ...children);
  control.addEventListener("click", click);
  return control;
}

export function onEnter(field: HTMLElement, submit: (event: KeyboardEvent) => void): void {
  field.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && !event.isComposing) submit(event);
  });
}

/** The content security policy forbids a `style` attribute, but not setting styles from code. */
export function styled(node: HTMLElement, style: Partial<CSSStyleDeclaration>): HTMLElement {
  Object.assign(node.style, style);
  return node;
}

/** Replaces an element's children. If one had the focus, its successor of the same `data-key` gets it. */
export function refill(parent: HTMLElement, ...children: Child[]): void {
  const focused = parent.contains(document.activeElement) ? document.activeElement : null;
  const key = focused?.getAttribute("data-key");
  parent.replaceChildren(
    ...children.filter((child) => child !== null && child !== undefined && child !== false),
  );
  if (!focused || focused === parent) return;
  const successor = key ? parent.querySelector<HTMLElement>(`[data-key="${CSS.escape(key)}"]`) : null;
  // The toolkit's controls can take the focus only once they have been drawn.
  requestAnimationFrame(() => (successor ?? parent).focus());
}

export function facts(entries: [term: string, value: string | undefined][]): HTMLElement {
  const rows = entries.flatMap(([term, value]) =>
    value === undefined ? [] : [element("dt", {}, term), element("dd", {}, value)],
  );
  return element("dl", {}, ...rows);
}
