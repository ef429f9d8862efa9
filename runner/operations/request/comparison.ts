// What `evaluate` compares.
import type { Selection } from "../../contract/learning-requests.ts";
import { UsageError } from "../../base/errors.ts";
import { experimentNamed, type Project } from "../../project/file/project.ts";
import { digestOf } from "../../project/store/fingerprints.ts";
import { learningOf } from "./learning.ts";

/**
 * Stands for what the project file asks when this extractor alone is added. The rows, the data and the code
 * are among the answer's inputs. Listing the extractor last, as one does after a good verdict, asks the same.
 */
export function questionOn(project: Project, experiment: string, extractor: string): string {
  const lists = listsToCompare(experimentNamed(project, experiment).features, [extractor], []);
  return digestOf([lists, { ...learningOf(project, { experiment }), slices: [] }]);
}

/**
 * Adding what is listed already, itself or as part of a listed feature, compares without it against with it.
 * Only the driver knows a feature's columns and slots, so it is left to find what is dropped but not listed.
 */
export function listsToCompare(
  listed: string[],
  add: string[],
  drop: string[],
): { baseline: Selection; candidate: Selection | null } {
  const both = drop.find((name) => add.includes(name));
  if (both !== undefined) throw new UsageError("usage", `"${both}" is both added and dropped. Choose one.`);
  const kept = listed.filter((name) => !drop.includes(name));
  const isPart = (name: string): boolean => kept.some((whole) => name.startsWith(`${whole}.`));
  const except = (names: string[], omitted: string[]): Selection => ({
    features: [...new Set(names)].filter((name) => !omitted.includes(name)),
    without: omitted.filter((name) => !listed.includes(name)),
  });
  const baseline = except(
    listed,
    add.filter((name) => listed.includes(name) || isPart(name)),
  );
  const candidate = except([...listed, ...add.filter((name) => !isPart(name))], drop);
  return { baseline, candidate: add.length + drop.length > 0 ? candidate : null };
}

/** One baseline, which has none of these features, and for each a candidate that has it alone. */
export function listsForEach(
  listed: string[],
  add: string[],
): { baseline: Selection; each: { feature: string; selection: Selection }[] } {
  const features = [...new Set(add)];
  if (features.length === 0)
    throw new UsageError("usage", "--each has no feature to judge. Name some with --add.");
  const isListed = (name: string): boolean => listed.some((it) => name === it || name.startsWith(`${it}.`));
  const { baseline } = listsToCompare(listed, features, []);
  const each = features.map((feature) => {
    const others = features.filter((it) => it !== feature && isListed(it));
    return { feature, selection: listsToCompare(listed, [feature], others).candidate ?? baseline };
  });
  return { baseline, each };
}
