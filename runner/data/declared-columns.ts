import type { ColumnKind } from "./values/types.ts";

const KINDS: [RegExp, ColumnKind][] = [
  [/^(\w*int|integer|byte|short|long|float|double|decimal)\b/i, "number"],
  [/^(date|timestamp)/i, "time"],
  [/^boolean/i, "boolean"],
  [/^(string|varchar|char)/i, "text"],
];

/** Describes a column whose type is known only as Spark spells it. */
export function withKind({ name, type }: { name: string; type: string }): {
  name: string;
  type: string;
  kind: ColumnKind;
} {
  return { name, type, kind: KINDS.find(([pattern]) => pattern.test(type))?.[1] ?? "other" };
}
