// A model that `train` saved, and the project as that model must see it.
import { NoModel, UsageError } from "../../base/errors.ts";
import type { Training } from "../../contract/model-results.ts";
import type { Spellings } from "../../data/spellings.ts";
import type { Dataset } from "../../project/file/dataset-schema.ts";
import { pick, type Project } from "../../project/file/project.ts";
import { loadRun, readRun, runIds, type RunRecord } from "../../project/runs/records.ts";
import {
  storedAudit,
  storedConfig,
  storedSpellings,
  storedTraining,
  type StoredConfig,
} from "../../project/runs/stored-results.ts";
import type { Context } from "../context.ts";
import type { Run } from "../run.ts";
import { withExperiment } from "./learning.ts";

export interface ModelChoice {
  experiment: string;
  /** The run of `train`. The experiment's latest by default. */
  run?: string;
}

export interface Trained {
  id: string;
  training: Training;
  spellings: Spellings | undefined;
  config: StoredConfig;
  /** Its dataset, as it was. */
  dataset: Dataset;
  /** Such a model was not audited, and looks back on no rows beyond its own and its input. */
  isOfFirstRelease: boolean;
}

export async function findModel(project: Project, { experiment, run }: ModelChoice): Promise<Trained> {
  if (run !== undefined) {
    const record = await readRun(project, run);
    const found = modelIn(record, experiment);
    if (found) return found;
    throw new UsageError(
      "no-model",
      `\`${record.title}\` (${record.status}) saved no model of ${experiment}. Name a run of \`train\`.`,
    );
  }
  for (const id of (await runIds(project)).reverse()) {
    const found = modelIn(await loadRun(project, id), experiment);
    if (found) return found;
  }
  pick("experiment", project.experiments, experiment);
  throw new NoModel(experiment);
}

/** The experiment is as it was. The datasets are today's, so that newer rows and events count. */
export function withModel(given: Context, experiment: string, trained: Trained): Context {
  const { config, dataset, isOfFirstRelease } = trained;
  const { time, known_after, id, clicks } = dataset;
  const today = isOfFirstRelease || clicks ? undefined : given.project.datasets[config.experiment.dataset];
  const own = today ? { ...today, time, known_after, id, clicks } : dataset;
  const datasets = { ...config.datasets, ...given.project.datasets, [config.experiment.dataset]: own };
  return withExperiment({ ...given, project: { ...given.project, datasets } }, experiment, config.experiment);
}

export function modelFolder({ store }: Project, { id }: Trained): string {
  return `${store}/runs/${id}/model`;
}

export function warnOfSample({ onEvent }: Run, { id, training }: Trained): void {
  const message = `The model of run ${id} was trained on a sample. Train without --sample to use all rows.`;
  if (training.sample) onEvent?.({ type: "warning", code: "sample", message });
}

function modelIn(record: RunRecord | undefined, experiment: string): Trained | undefined {
  if (record?.experiment !== experiment || record.command !== "train") return undefined;
  const [training, config] = [storedTraining(record), storedConfig(record)];
  if (!training || !config) return undefined;
  return {
    id: record.id,
    training,
    spellings: storedSpellings(record),
    config,
    dataset: pick("dataset", config.datasets, config.experiment.dataset),
    isOfFirstRelease: !storedAudit(record),
  };
}
