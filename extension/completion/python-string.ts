export interface OpenString {
  /** What the user has typed of the name. */
  typed: string;
  /** What kind of name belongs there. */
  wants: "dataset" | "feature" | "column";
}

const CODE_THEN_OPEN_STRING = /^((?:[^"'#]|"[^"]*"|'[^']*')*)(?:"([^"]*)|'([^']*))$/;

/** The string literal in which a line of Python stops, unless it is a docstring. */
export function openString(line: string): OpenString | undefined {
  const match = /"""|'''/.test(line) ? null : CODE_THEN_OPEN_STRING.exec(line);
  if (!match) return undefined;
  const [, code = "", doubleQuoted, singleQuoted] = match;
  // A string may be SQL, so only its last word is a name.
  const typed = /[\p{L}\p{N}_]*$/u.exec(doubleQuoted ?? singleQuoted ?? "")?.[0] ?? "";
  if (/\bdataset\(\s*$/.test(code)) return { typed, wants: "dataset" };
  return { typed, wants: /\bfeatures\[\s*$/.test(code) ? "feature" : "column" };
}
