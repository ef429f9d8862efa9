// `--fail-on`, with which a script or a CI job acts on an outcome.
import { InvalidArgumentError, Option } from "commander";
import { UsageError } from "../base/errors.ts";
import type { Judged } from "../project/runs/verdict.ts";

const CONDITIONS = ["leak", "worse", "unclear"] as const;
const EXIT_CODE = 3;

export type Condition = (typeof CONDITIONS)[number];

export function failOnOption(): Option {
  return new Option(
    "--fail-on <outcome>",
    "exit with code 3 on leak, worse or unclear; repeatable",
  ).argParser((text, earlier: Condition[] | undefined) => {
    const condition = CONDITIONS.find((it) => it === text);
    if (!condition) throw new InvalidArgumentError(`Choose from: ${CONDITIONS.join(", ")}.`);
    return [...(earlier ?? []), condition];
  });
}

/** A check that cannot fail would pass for one that has. */
export function requireCanFail({
  failOn = [],
  add = [],
  drop = [],
  against,
}: {
  failOn?: Condition[];
  add?: string[];
  drop?: string[];
  against?: string;
}): void {
  if (failOn.length === 0 || add.length > 0 || against !== undefined) return;
  const remedy = "Name a feature with --add, or check them all with `featureloom audit --fail-on leak`.";
  if (drop.length === 0)
    throw new UsageError("usage", `Nothing is added or dropped, so --fail-on could never fail. ${remedy}`);
  if (failOn.every((it) => it === "leak"))
    throw new UsageError(
      "usage",
      `Only what is added is audited, so --fail-on leak could never fail. ${remedy}`,
    );
}

export function exitCodeFor(judged: Judged, failOn: readonly Condition[] = []): number {
  const { leaks = [], candidates = [] } = judged;
  const verdicts = [judged, ...candidates].map(({ verdict }) => verdict);
  return failOn.some((it) => (it === "leak" ? leaks.length > 0 : verdicts.includes(it))) ? EXIT_CODE : 0;
}
