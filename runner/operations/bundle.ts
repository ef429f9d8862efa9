import { Failure } from "../base/errors.ts";
import { VERSION } from "../base/system/version.ts";
import { bundledSchema, type Bundled } from "../contract/model-results.ts";
import type { DatasetSource, Whereabouts } from "../contract/requests.ts";
import { remoteReading } from "../data/formats/formats.ts";
import { MISSING_SPELLINGS } from "../data/text/readings.ts";
import { datasetLocation, pick, type Project } from "../project/file/project.ts";
import { LEAK, leakingFeatures } from "../project/runs/verdict.ts";
import { checkOutput, localFolders } from "../spark/targets/checks.ts";
import { holdsSecret } from "../project/file/secrets.ts";
import type { Context } from "./context.ts";
import { ask } from "./request/ask.ts";
import { scopeOf } from "./request/scope.ts";
import {
  findModel,
  modelFolder,
  warnOfSample,
  withModel,
  type ModelChoice,
  type Trained,
} from "./request/trained-model.ts";
import { recorded, type Reported } from "./run.ts";

export interface BundleOptions extends ModelChoice {
  /** An absolute path or a Hadoop URL. */
  out: string;
  overwrite?: boolean;
}

export type BundleResult = Reported<Bundled & { experiment: string; trainedBy: string }>;

/** Writes a trained model and its features' code as a folder, with which any PySpark job can score. */
export async function bundle(given: Context, options: BundleOptions): Promise<BundleResult> {
  const { experiment, out, overwrite = false } = options;
  const trained = await findModel(given.project, options);
  refuseLeaks(given.project, experiment, trained);
  await checkOutput({ op: "bundle", out, overwrite }, localFolders);
  const config = { ...options, run: trained.id };
  const about = { command: "bundle", title: `bundle ${experiment}`, experiment, config };
  return recorded(withModel(given, experiment, trained), about, async (run) => {
    const { project } = run;
    warnOfSample(run, trained);
    if (trained.isOfFirstRelease) {
      const message = `The features of run ${trained.id} were never audited for leaks. Train again to have that done.`;
      run.onEvent?.({ type: "warning", code: "not-audited", message });
    }
    const scope = await scopeOf(project, experiment);
    const request = {
      op: "bundle",
      scope,
      model: modelFolder(project, trained),
      experiment,
      trainedBy: trained.id,
      version: VERSION,
      whereabouts: Object.fromEntries(
        Object.entries(scope.datasets).map(([name, source]) => [name, whereaboutsOf(project, name, source)]),
      ),
      out,
      overwrite,
    } as const;
    const { value } = await ask(run, request, bundledSchema, []);
    return { experiment, trainedBy: trained.id, ...value };
  });
}

/** What has been accepted since training counts too. */
function refuseLeaks(project: Project, experiment: string, { id, training }: Trained): void {
  const accepted = project.experiments[experiment]?.accept ?? {};
  const leaks = training.leaks.filter(({ feature }) => !Object.hasOwn(accepted, feature));
  if (!leaks[0]) return;
  throw new Failure(
    "leakage",
    `${LEAK}: the model of run ${id} learned from ${leakingFeatures(leaks)}, so it would not score in production as ` +
      `it did in its test. ${leaks[0].message} Train again once that is mended; or, if it is no leak, say why under ` +
      "the experiment's `accept`.",
  );
}

function whereaboutsOf(project: Project, name: string, source: DatasetSource): Whereabouts {
  const dataset = pick("dataset", project.datasets, name);
  const nulls = dataset.nulls ?? MISSING_SPELLINGS;
  const typed = source.format === "orc" || source.format === "avro" ? source.format : dataset.format;
  try {
    const location = datasetLocation(project, name);
    const { format, options, columns } = source.table
      ? source
      : // Spark's reader takes one spelling of null. The bundle sees to the others.
        remoteReading(location, { ...dataset, format: typed, nulls: dataset.nulls?.slice(0, 1) });
    return {
      ...{ format, options, columns, table: source.table && { ...source.table, known: null } },
      location: holdsSecret(location, project.vars, project.target) ? null : location,
      nulls,
    };
  } catch (error) {
    // Such as a format that only the runner reads. It matters only if scoring reads the dataset.
    if (!(error instanceof Failure)) throw error;
    return { location: null, format: "parquet", options: {}, columns: null, table: null, nulls };
  }
}
