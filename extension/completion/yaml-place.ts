import { isPair, isScalar, isSeq, parseDocument, visit } from "yaml";

const CURSOR = "featureloom_cursor";

/** Where the cursor stands in a YAML document. A list's item is the step `0`. */
export interface Place {
  /** The keys that lead to the map whose key, or to the value, is being written. */
  path: (string | 0)[];
  on: "key" | "value";
}

/** The place of the word between two offsets, which may be empty. Undefined inside comments and longer text. */
export function placeOf(text: string, start: number, end: number): Place | undefined {
  const [before, after] = [text.slice(0, start), text.slice(end)];
  // Alone on its line, a word is a key that lacks its colon yet.
  const alone = before.slice(before.lastIndexOf("\n") + 1).trim() === "" && /^[ \t]*(\r?\n|$)/.test(after);
  return find(before + CURSOR + (alone && !insideList(before) ? ":" : "") + after);
}

function insideList(before: string): boolean {
  return before.lastIndexOf("[") > before.lastIndexOf("]");
}

function find(text: string): Place | undefined {
  let place: Place | undefined;
  visit(parseDocument(text), {
    Scalar(role, { value }, ancestors) {
      if (value !== CURSOR) return;
      const path = ancestors.flatMap((node): Place["path"] => {
        if (isPair(node)) return isScalar(node.key) ? [String(node.key.value)] : [];
        return isSeq(node) ? [0] : [];
      });
      place = role === "key" ? { path: path.slice(0, -1), on: "key" } : { path, on: "value" };
    },
  });
  return place;
}
