import type { MatrixColumn } from "../../runner/contract/matrix-stored.ts";
import { compareInstances, describeComparison } from "../../runner/project/matrices/comparison.ts";
import { instanceNumbers, readInstance, type Instance } from "../../runner/project/matrices/instances.ts";
import { describeColumn, describeTransform, summarize } from "../../runner/project/matrices/summary.ts";
import type { Project } from "../../runner/project/file/project.ts";
import type { MatrixReport, ShownColumns } from "../../webview/matrix/messages.ts";

/** Enough for all the bins of a feature. `matrix show` lists the rest of a long tail. */
const MOST_SHOWN = 1000;

/** By default the latest instance, against the one before it. */
export interface Wanted {
  matrix: string;
  instance?: number;
  against?: number;
}

export async function readReport(project: Project, wanted: Wanted): Promise<MatrixReport> {
  const instance = await readInstance(project, wanted.matrix, wanted.instance);
  const others = (await instanceNumbers(project, wanted.matrix)).filter((it) => it !== instance.instance);
  const against = wanted.against ?? others.findLast((other) => other < instance.instance);
  const before =
    against === undefined
      ? undefined
      : await readInstance(project, wanted.matrix, against).catch((error: unknown) => {
          // A damaged instance must not hide the one after it.
          if (wanted.against !== undefined) throw error;
          return undefined;
        });
  return reportOf(instance, before, others.length > 0);
}

function reportOf(instance: Instance, before: Instance | undefined, canCompare: boolean): MatrixReport {
  const { matrix, data, definition, features, columns } = instance;
  const comparison = before && compareInstances(before, instance);
  const rows = data.experiment === null ? data.path : `the training rows of ${data.experiment}`;
  const source = data.where === null ? rows : `${rows} where ${data.where}`;
  return {
    matrix,
    summary: summarize(instance),
    source,
    features: definition.flatMap((feature, at) => {
      const own = columns.filter((column) => column.feature === feature.name);
      const fitted = features[at];
      const { group, extract, transform } = feature;
      const kept = own.filter(({ kind }) => kind === "value");
      const covered = { values: kept.length, quantity: kept.at(-1)?.cumulative ?? 0 };
      return fitted
        ? {
            ...fitted,
            group,
            extract,
            transform,
            rule: describeTransform(feature),
            covered,
            columns: shown(own),
          }
        : [];
    }),
    canCompare,
    comparison: comparison && {
      against: comparison.against,
      sentence: describeComparison(comparison),
      came: shown(comparison.came),
      went: shown(comparison.went),
    },
  };
}

function shown(columns: MatrixColumn[]): ShownColumns {
  const first = columns.slice(0, MOST_SHOWN).map((column) => ({ ...column, label: describeColumn(column) }));
  return { first, total: columns.length };
}
