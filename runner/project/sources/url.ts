// Files that only Hadoop can reach. The driver tells whether they have changed.
import type { ColumnDescription } from "../../data/columns.ts";
import { layoutOf, remoteReading } from "../../data/formats/formats.ts";
import { digestOf } from "../store/fingerprints.ts";
import type { Source } from "./source.ts";

const KINDS: [RegExp, ColumnDescription["kind"]][] = [
  [/^(\w*int|integer|byte|short|long|float|double|decimal)\b/i, "number"],
  [/^(date|timestamp)/i, "time"],
  [/^boolean/i, "boolean"],
  [/^string/i, "text"],
];

export const url: Source = {
  inspect(_project, dataset, unread) {
    const source = { ...unread, ...remoteReading(unread.origin, dataset), paths: [unread.origin] };
    return Promise.resolve({
      source,
      fingerprint: digestOf(source),
      content: digestOf(source.columns),
      parts: [],
    });
  },

  columns(dataset) {
    const declared = (layoutOf(dataset) ?? dataset).columns;
    return Promise.resolve(declared && Object.entries(declared).map(describeDeclared));
  },
};

function describeDeclared([name, type]: [string, string]): ColumnDescription {
  return { name, type, kind: KINDS.find(([pattern]) => pattern.test(type))?.[1] ?? "other" };
}
