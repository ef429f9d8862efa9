// The edits that a message itself proposes.

export interface Remedy {
  wrong: string;
  right: string;
}

const MOST_CHOICES = 5;

/** Reads our own messages, and Spark's on a column that it cannot resolve, once backticks have become quotes. */
export function remediesIn(message: string): Remedy[] {
  if (message.startsWith("This is a no-break space")) return [{ wrong: "\u00A0", right: " " }];
  const [, unresolved, proposals = ""] =
    /name ‘(.+?)’ cannot be resolved\. Did you mean one of the following\? \[(.*)\]/.exec(message) ?? [];
  if (unresolved !== undefined) {
    const names = proposals.split(", ").flatMap((it) => /‘([^’]+)’$/.exec(it)?.[1] ?? []);
    return names.slice(0, MOST_CHOICES).map((right) => ({ wrong: unresolved, right }));
  }
  const [, before = "", meant, choices] =
    /^(.*)(?:Did you mean "(.+)"\?|Choose from: (.+)\.$)/s.exec(message) ?? [];
  const wrong = [...before.matchAll(/"([^"]+)"/g)].at(-1)?.[1];
  const rights = meant === undefined ? (choices?.split(", ") ?? []) : [meant];
  return wrong === undefined || rights.length > MOST_CHOICES ? [] : rights.map((right) => ({ wrong, right }));
}

/** Where the name stands as a whole word in the text. */
export function placesOf(wrong: string, text: string): number[] {
  const escaped = wrong.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&");
  const word = wrong.trim() === "" ? escaped : `(?<![\\p{L}\\p{N}_])${escaped}(?![\\p{L}\\p{N}_])`;
  return [...text.matchAll(new RegExp(word, "gu"))].map(({ index }) => index);
}

/** Whether a name can replace another as it is, with no quotes or escapes added. */
export function standsAsText(name: string, isPython: boolean): boolean {
  return isPython ? !/["'\\{}\n]/.test(name) : name === " " || /^[\p{L}_][\p{L}\p{N}_.@-]*$/u.test(name);
}

/** Where the top-level statement that holds this offset ends. */
export function endOfFunction(text: string, at: number): number {
  const next = text.slice(at).search(/\n(def|class|async|@)/);
  return next < 0 ? text.length : at + next;
}
