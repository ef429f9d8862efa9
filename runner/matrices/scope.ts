import type { Scope } from "../driver/requests.ts";
import type { Context } from "../operations/context.ts";
import { scopeFor } from "../operations/ask.ts";
import { experimentSchema } from "../project/experiment-schema.ts";
import { experimentNamed } from "../project/project.ts";

/**
 * The scope in which a matrix is fitted or applied, and in which the extractors that it reads run: an
 * experiment's, or else one without labels in which all of the dataset's rows are training rows.
 */
export async function matrixScope(
  context: Context,
  dataset: string,
  experiment: string | null,
  force?: boolean,
): Promise<Scope> {
  const { project } = context;
  if (experiment !== null) {
    experimentNamed(project, experiment);
    return scopeFor(context, experiment, { force });
  }
  const everyRow = experimentSchema.parse({ dataset, label: "null", split: { where: "false" } });
  const scope = await scopeFor(
    { ...context, project: { ...project, experiments: { everyRow } } },
    "everyRow",
    { force },
  );
  return { ...scope, rows: { ...scope.rows, labels: [] } };
}
