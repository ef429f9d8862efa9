/** How a quote is written inside a quoted field: doubled, as Spark does with a backslash, or no quoting. */
export type Quoting = "doubled" | "backslash" | "none";

export interface TextRecord {
  fields: string[];
  /** How many records, empty lines included, come before it. */
  position: number;
}

export interface Split {
  /** Without the empty ones. */
  records: TextRecord[];
  quotedFields: number;
  /** Fields that open a quote and do not close it properly. */
  brokenFields: number;
}

const QUOTED_FIELD = {
  doubled: /"([^"]*(?:""[^"]*)*)"/y,
  backslash: /"([^"\\]*(?:\\[^][^"\\]*)*)"/y,
};

/** Splits the start of a file, so that its dialect can be judged. DuckDB reads the file itself. */
export function splitRecords(text: string, separator: string, quoting: Quoting, limit: number): Split {
  const split: Split = { records: [], quotedFields: 0, brokenFields: 0 };
  const boundary = new RegExp(`${separator.replace(/[^\w]/g, "\\$&")}|\n|$`, "g");
  let at = 0;

  const readQuoted = (): string | undefined => {
    if (quoting === "none" || text[at] !== '"') return undefined;
    const pattern = QUOTED_FIELD[quoting];
    pattern.lastIndex = at;
    const content = pattern.exec(text)?.[1];
    const end = pattern.lastIndex;
    if (
      content === undefined ||
      !(end === text.length || text[end] === "\n" || text.startsWith(separator, end))
    ) {
      // A quote that never closes may only have been cut off with the sample.
      if (content !== undefined) split.brokenFields++;
      return undefined;
    }
    split.quotedFields++;
    at = end;
    return quoting === "doubled" ? content.replaceAll('""', '"') : content.replace(/\\(["\\])/g, "$1");
  };

  for (let position = 0; at < text.length && split.records.length < limit; position++) {
    const fields: string[] = [];
    for (let more = true; more;) {
      const quoted = readQuoted();
      boundary.lastIndex = at;
      const end = boundary.exec(text);
      fields.push(quoted ?? text.slice(at, end?.index));
      at = boundary.lastIndex;
      more = end?.[0] === separator;
    }
    if (fields.some((field) => field.trim() !== "")) split.records.push({ fields, position });
  }
  return split;
}
