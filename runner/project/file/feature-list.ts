// Edits an experiment's `features` in the text itself, so that comments and layout stay as they are.
import { isDeepStrictEqual } from "node:util";
import {
  isMap,
  isScalar,
  isSeq,
  parseDocument,
  stringify,
  type Scalar,
  type YAMLMap,
  type YAMLSeq,
} from "yaml";
import { parseProjectText } from "./parse.ts";

type Edit = (text: string, experiment: YAMLMap) => string;

/** Undefined where the edit would change anything else, as it would through an anchor or an alias. */
export function withFeatures(text: string, experiment: string, features: string[]): string | undefined {
  if (text.includes("\r") && !text.includes("\n"))
    return withFeatures(text.replaceAll("\r", "\n"), experiment, features)?.replaceAll("\n", "\r");
  const before = parseProjectText(text);
  const written = before.ok ? before.config.experiments[experiment] : undefined;
  if (!before.ok || !written) return undefined;
  const edits = [
    ...features.filter((name) => !written.features.includes(name)).map(adding),
    ...written.features.filter((name) => !features.includes(name)).map(dropping),
  ];
  const edited = edits.reduce((current, edit) => {
    const node = parseDocument(current, { stringKeys: true }).getIn(["experiments", experiment], true);
    return isMap(node) ? edit(current, node) : current;
  }, text);
  const experiments = { ...before.config.experiments, [experiment]: { ...written, features } };
  const after = parseProjectText(edited);
  return after.ok && isDeepStrictEqual(after.config, { ...before.config, experiments }) ? edited : undefined;
}

const adding =
  (name: string): Edit =>
  (text, experiment) => {
    const list = experiment.get("features", true);
    const item = stringify([name], { collectionStyle: "flow", lineWidth: 0 }).trim().slice(1, -1).trim();
    if (isScalar(list)) return splice(text, startOf(list), endOf(list), `[${sourceOf(text, list)}, ${item}]`);
    if (!isSeq(list)) return withNewKey(text, experiment, `features: [${item}]`);
    return withItem(text, list, item);
  };

function withItem(text: string, list: YAMLSeq, item: string): string {
  const last = list.items.at(-1);
  if (!isScalar(last)) return insert(text, startOf(list) + 1, item);
  const lead = text.slice(lineStart(text, startOf(last)), startOf(last));
  if (!list.flow) return withLineAfter(text, endOf(last), lead + item);
  const hasOwnLine = lead.trim() === "" && lineEnd(text, endOf(last)) < endOf(list);
  if (!hasOwnLine) return insert(text, endOf(last), `, ${item}`);
  return /^ *,/.test(text.slice(endOf(last)))
    ? withLineAfter(text, endOf(last), `${lead}${item},`)
    : insert(withLineAfter(text, endOf(last), lead + item), endOf(last), ",");
}

const dropping =
  (name: string): Edit =>
  (text, experiment) => {
    const { key, value: list } = experiment.items.find((pair) => String(pair.key) === "features") ?? {};
    if (isScalar(list)) return splice(text, startOf(list), endOf(list), "[]");
    const item = isSeq(list) ? list.items.find((it) => isScalar(it) && it.value === name) : undefined;
    if (!isSeq(list) || !isScalar(item) || !isScalar(key)) return text;
    const [start, end] = [startOf(item), endOf(item)];
    if (!list.flow) {
      const rest = without(text, text.lastIndexOf("-", start - 1), end);
      // A key with nothing under it would be null.
      return list.items.length === 1 ? insert(rest, text.indexOf(":", endOf(key)) + 1, " []") : rest;
    }
    const following = /^ *,/.exec(text.slice(end))?.[0];
    if (following) return without(text, start, end + following.length);
    const preceding = /, *$/.exec(text.slice(0, start))?.[0];
    return preceding ? splice(text, start - preceding.length, end, "") : without(text, start, end);
  };

function withNewKey(text: string, experiment: YAMLMap, entry: string): string {
  const { key, value } = experiment.items.findLast((pair) => isScalar(pair.value)) ?? {};
  if (!isScalar(key) || !isScalar(value)) return text;
  if (experiment.flow) return insert(text, endOf(value), `, ${entry}`);
  const indent = text.slice(lineStart(text, startOf(key)), startOf(key));
  // A block of text ends with its line break.
  return withLineAfter(text, endOf(value) - 1, indent + entry);
}

/** Takes the spaces after it along, and the whole line if nothing else stands there. */
function without(text: string, start: number, end: number): string {
  const [from, to] = [lineStart(text, start), lineEnd(text, end)];
  const [before, after] = [text.slice(from, start), text.slice(end, to).trimStart()];
  if (after !== "") return splice(text, start, to, after);
  if (before.trim() !== "") return splice(text, from, to, before.trimEnd());
  return splice(text, from - lineBreak(text).length, to, "");
}

function withLineAfter(text: string, at: number, line: string): string {
  return insert(text, lineEnd(text, text.startsWith("\r\n", at - 1) ? at - 1 : at), lineBreak(text) + line);
}

const startOf = ({ range }: Scalar | YAMLSeq): number => range?.[0] ?? 0;
const endOf = ({ range }: Scalar | YAMLSeq): number => range?.[1] ?? 0;
const sourceOf = (text: string, node: Scalar): string => text.slice(startOf(node), endOf(node));
const lineBreak = (text: string): string => (text.includes("\r\n") ? "\r\n" : "\n");
const lineStart = (text: string, at: number): number => text.lastIndexOf("\n", at - 1) + 1;
const lineEnd = (text: string, at: number): number => at + text.slice(at).search(/\r?\n|$/);
const insert = (text: string, at: number, added: string): string => splice(text, at, at, added);

function splice(text: string, start: number, end: number, replacement: string): string {
  return text.slice(0, start) + replacement + text.slice(end);
}
