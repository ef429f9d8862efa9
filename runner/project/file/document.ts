import { isMap, isNode, isScalar, LineCounter, parseDocument, visit, type Document, type Node } from "yaml";
import type { Problem } from "../../base/errors.ts";
import { PROJECT_FILE } from "./schema.ts";

export type KeyPath = readonly PropertyKey[];

/** The project file as written, which can say where each key and value stands. */
export class ProjectDocument {
  private readonly lines = new LineCounter();
  private readonly yaml: Document;

  constructor(private readonly text: string) {
    // YAML ends a line at a lone carriage return too, but the library does not.
    this.yaml = parseDocument(text.replace(/\r(?!\n)/g, "\n"), {
      lineCounter: this.lines,
      prettyErrors: false,
      merge: true,
      stringKeys: true,
    });
  }

  get syntaxProblems(): Problem[] {
    const problems = this.yaml.errors.map(({ message, pos }) => this.problemBetween(pos, `${message}.`));
    // Text copied from a web page has these, and they look like spaces.
    const noBreak = this.text.search(/(?<=^ *|:)\u00A0/m);
    if (problems.length === 0 || noBreak < 0) return problems;
    return [
      this.problemBetween([noBreak, noBreak + 1], "This is a no-break space. Type a plain one."),
      ...problems,
    ];
  }

  /** Throws when aliases expand beyond the YAML library's limit. */
  toValue(): unknown {
    visit(this.yaml, {
      // An Iceberg snapshot's id has more digits than a number keeps.
      Pair(_, { key, value }) {
        const isLong =
          isScalar(value) && typeof value.value === "number" && /^\d{16,}$/.test(value.source ?? "");
        if (isLong && String(key) === "version") value.value = value.source;
      },
    });
    return this.yaml.toJS() ?? {};
  }

  /** A problem that underlines a scalar value, or else the nearest key above it. */
  problemAt(path: KeyPath, message: string): Problem {
    const value: unknown = this.yaml.getIn(path, true);
    return isScalar(value) && value.value !== null
      ? this.problemOn(value, message)
      : this.problemAtKey(path, message);
  }

  problemAtKey(path: KeyPath, message: string): Problem {
    if (path.length === 0) return this.problemBetween([0, 0], message);
    const above = path.slice(0, -1);
    const parent: unknown = this.yaml.getIn(above, true);
    const key = isMap(parent) && parent.items.find((pair) => String(pair.key) === path.at(-1))?.key;
    return isNode(key) ? this.problemOn(key, message) : this.problemAt(above, message);
  }

  private problemOn({ range }: Node, message: string): Problem {
    return this.problemBetween([range?.[0] ?? 0, range?.[1] ?? 0], message);
  }

  private problemBetween([from, to]: [number, number], message: string): Problem {
    const [start, end] = [this.lines.linePos(from), this.lines.linePos(to)];
    const range = { line: start.line, column: start.col, endLine: end.line, endColumn: end.col };
    return { code: "project-file", message, file: PROJECT_FILE, ...range };
  }
}
