// Whether a kept verdict still holds.
import { UsageError } from "../base/errors.ts";
import type { Extractor } from "../project/extractors/discover.ts";
import { experimentNamed, type Project } from "../project/file/project.ts";
import type { KeptVerdict } from "../project/runs/kept-verdicts.ts";
import { Freshness, type Validity } from "../project/store/freshness.ts";
import { questionOn } from "./request/comparison.ts";
import { scopeOf } from "./request/scope.ts";

export async function freshnessOf(
  project: Project,
  experiment: string,
  extractors: Extractor[],
): Promise<Freshness> {
  return new Freshness(await scopeOf(project, experiment, { extractors }), project.target.type === "local");
}

/** `usual` judges the verdict's experiment as the project file has it. */
export async function standingOf(
  project: Project,
  feature: string,
  { found: { experiment }, question, lists, inputs }: KeptVerdict,
  { extractors, usual }: { extractors: Extractor[]; usual: Freshness | undefined },
): Promise<Validity> {
  try {
    if (question !== questionOn(project, experiment, feature)) return "stale";
    if (!lists) return (await usual?.check(inputs)) ?? "stale";
    const written = experimentNamed(project, experiment);
    const auxiliaries = written.auxiliaries ?? lists.auxiliaries;
    const experiments = { [experiment]: { ...written, features: lists.features, auxiliaries } };
    return await (await freshnessOf({ ...project, experiments }, experiment, extractors)).check(inputs);
  } catch (error) {
    // The question cannot be asked any more, as when the model's class is gone. Evaluate will say why.
    if (error instanceof UsageError) return "stale";
    throw error;
  }
}
