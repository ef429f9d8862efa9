import { codeSpans } from "../runner/base/code-spans.ts";

export type Child = Node | string | null | undefined | false;

interface Attributes {
  [name: string]: string | undefined;
}

/** Builds an element. Strings become text nodes, so a user's text is never read as markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) node.setAttribute(name, value);
  }
  node.append(...children.filter((child) => child !== null && child !== undefined && child !== false));
  return node;
}

/** A message, with what it has in backticks as code. */
export function prose(message: string): Child[] {
  return codeSpans(message).map(({ text, isCode }) => (isCode ? element("code", {}, text) : text));
}
