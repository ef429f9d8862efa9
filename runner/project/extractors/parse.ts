import type { SyntaxNode } from "@lezer/common";
import { parser } from "@lezer/python";

export interface ExtractorDefinition {
  name: string;
  kind: "feature" | "auxiliary";
  /** The line of `def`, from 1. */
  line: number;
}

/** The extractors in one Python file, found without running it. A syntax error elsewhere hides none. */
export function parseExtractors(source: string): ExtractorDefinition[] {
  if (!source.includes("raw_data")) return [];
  const text = source.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n");
  const textOf = (node: SyntaxNode | null | undefined): string => text.slice(node?.from ?? 0, node?.to ?? 0);
  // As in Python, a later definition replaces an earlier one.
  const found = new Map<string, ExtractorDefinition>();
  let [line, counted] = [1, 0];
  for (let node = parser.parse(text).topNode.firstChild; node; node = node.nextSibling) {
    const definition = node.name === "DecoratedStatement" ? node.getChild("FunctionDefinition") : node;
    if (definition?.name !== "FunctionDefinition" || definition.getChild("async")) continue;
    const name = textOf(definition.getChild("VariableName"));
    const [first, second] = parameters(definition).map(textOf);
    line += text.slice(counted, definition.from).split("\n").length - 1;
    counted = definition.from;
    found.delete(name);
    if (name === "" || name.startsWith("_") || first !== "raw_data") continue;
    found.set(name, { name, kind: second === "auxiliary_train" ? "auxiliary" : "feature", line });
  }
  return [...found.values()];
}

/** A default value can be a name too, so only names that no `=` precedes count. */
function parameters(definition: SyntaxNode): SyntaxNode[] {
  const names = definition.getChild("ParamList")?.getChildren("VariableName") ?? [];
  return names.filter((name) => name.prevSibling?.name !== "AssignOp");
}

/** The line, from 1, on which the last statement of a top-level function begins. */
export function lastStatementLine(source: string, name: string): number {
  const text = source.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n");
  let start = 0;
  for (let node = parser.parse(text).topNode.firstChild; node; node = node.nextSibling) {
    const definition = node.name === "DecoratedStatement" ? node.getChild("FunctionDefinition") : node;
    const named = definition?.name === "FunctionDefinition" ? definition.getChild("VariableName") : undefined;
    if (named && text.slice(named.from, named.to) === name)
      start = definition?.getChild("Body")?.getChildren("Statement").at(-1)?.from ?? named.from;
  }
  return text.slice(0, start).split("\n").length;
}
