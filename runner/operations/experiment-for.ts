import { UsageError } from "../errors.ts";
import type { Project } from "../project/project.ts";

/** The experiments whose `features` or `auxiliaries` name any of these extractors, or else all of them. */
export function experimentsFor(project: Project, names: readonly string[]): string[] {
  const all = Object.entries(project.experiments);
  const listing = all.filter(([, { features, auxiliaries = [] }]) =>
    [...features, ...auxiliaries].some((listed) => names.includes(listed.replace(/\..*/s, ""))),
  );
  return (listing.length > 0 ? listing : all).map(([name]) => name);
}

/** The one experiment on whose rows these extractors should run. */
export function experimentFor(project: Project, names: readonly string[]): string {
  const [only, ...others] = experimentsFor(project, names);
  if (only === undefined) {
    const remedy = "Add one under `experiments` in featureloom.yaml.";
    throw new UsageError(
      "no-experiment",
      `Extractors run on an experiment's rows, and there is none. ${remedy}`,
    );
  }
  if (others.length === 0) return only;
  const choices = [only, ...others].join(", ");
  throw new UsageError(
    "ambiguous-experiment",
    `${names.join(", ")} could run in any of ${choices}. Choose one with --experiment.`,
  );
}
