// The baseline of `evaluate --against`: a commit's features and code, with today's rows and model.
import { UsageError } from "../../base/errors.ts";
import type { Commit } from "../../contract/requests.ts";
import { atCommit } from "../../project/commit.ts";
import { namesIn, parseFormula } from "../../project/file/formula.ts";
import { experimentNamed, type Project } from "../../project/file/project.ts";
import { scopeOf } from "./scope.ts";

/** Also gives the project with those datasets that only the commit's code still reads. */
export function baselineAt(
  today: Project,
  name: string,
  ref: string,
): Promise<{ commit: Commit; project: Project }> {
  return atCommit(today, ref, async (earlier, commit) => {
    const was = Object.hasOwn(earlier.experiments, name) ? earlier.experiments[name] : undefined;
    if (!was) {
      const remedy = "Name a later commit, or judge its features with --add or `ablate`.";
      throw new UsageError("unknown-experiment", `${ref} has no experiment "${name}". ${remedy}`);
    }
    const experiment = experimentNamed(today, name);
    const formula = parseFormula(was.model.formula ?? "");
    // A custom model's own list is known only by running it, so today's stands for it.
    const unlisted = formula ? namesIn(formula) : was.model.class === undefined ? [] : experiment.features;
    const lists = {
      features: was.features.length > 0 ? was.features : unlisted,
      auxiliaries: was.auxiliaries,
    };
    const project = { ...today, datasets: { ...earlier.datasets, ...today.datasets } };
    const asked = { ...project, experiments: { [name]: { ...experiment, ...lists } } };
    const { importRoots, extractors, features, matrices, auxiliaries, settings } = await scopeOf(
      asked,
      name,
      {
        code: earlier,
      },
    );
    const scope = { importRoots, extractors, features, matrices, auxiliaries, settings };
    return { commit: { ...commit, scope }, project };
  });
}
