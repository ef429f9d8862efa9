import { readdir, stat } from "node:fs/promises";
import { layoutOf, type Format } from "../data/formats/formats.ts";
import { predictionSchema, type Prediction } from "../contract/model-results.ts";
import type { Request } from "../contract/requests.ts";
import { Failure, UsageError } from "../base/errors.ts";
import { isRemote } from "../base/locations.ts";
import { LEAK, leakingFeatures } from "../project/runs/verdict.ts";
import { STAGING_FOLDER } from "../base/system/replace.ts";
import { isPartOfTable } from "../spark/targets/checks.ts";
import { ask } from "./request/ask.ts";
import type { Context } from "./context.ts";
import { holdsInput, prepareInput, spellingsOf } from "./request/prediction-input.ts";
import { recorded, type Reported } from "./run.ts";
import { scopeOf } from "./request/scope.ts";
import {
  findModel,
  modelFolder,
  warnOfSample,
  withModel,
  type ModelChoice,
} from "./request/trained-model.ts";

export interface PredictOptions extends ModelChoice {
  /** As `InputPlace` has it. Like `out`, a path is absolute. */
  input: string;
  format?: Format;
  out: string;
  overwrite?: boolean;
  /** Also say how each feature differs from training's. */
  drift?: boolean;
}

export type PredictResult = Reported<Prediction & { experiment: string; trainedBy: string }>;

/** Scores new rows, with the experiment as it was when the model was trained. */
export async function predict(given: Context, options: PredictOptions): Promise<PredictResult> {
  const { experiment, input, out, overwrite = false, drift = false } = options;
  const trained = await findModel(given.project, options);
  const { id, training, spellings, config, dataset } = trained;
  const layout = scoresLayout(out, layoutOf(dataset) !== undefined);
  if (holdsInput(given.project, out, input))
    throw new Failure("output-exists", `${out} holds the input. Choose another --out.`);
  if (!isRemote(out)) await requireFree(options, layout === "parquet-folder");
  const about = {
    command: "predict",
    title: `predict ${experiment}`,
    experiment,
    config: { ...options, run: id },
  };
  return recorded(withModel(given, experiment, trained), about, async (run) => {
    const { project, session } = run;
    session.warm(project);
    warnOfSample(run, trained);
    if (training.leaks.length > 0) {
      const message =
        `${LEAK}: the model of run ${id} learned from ${leakingFeatures(training.leaks)}, which the audit caught, ` +
        `so its scores cannot be trusted. See \`featureloom runs show ${id}\`, mend the leak, and train again.`;
      run.onEvent?.({ type: "warning", code: "leakage", message });
    }
    const request = {
      op: "predict",
      scope: await scopeOf(project, experiment),
      model: modelFolder(project, trained),
      input: await prepareInput(
        run,
        { location: input, format: options.format },
        dataset,
        training.columns,
        spellings ?? (await spellingsOf(run, config.experiment.dataset)),
      ),
      out,
      overwrite,
      layout,
      drift,
    } as const;
    // The training rows are in the store, so no dataset is needed, and their files may be long gone.
    return { experiment, trainedBy: id, ...(await ask(run, request, predictionSchema, [])).value };
  });
}

function scoresLayout(out: string, isHeadless: boolean): Extract<Request, { op: "predict" }>["layout"] {
  if (/\.csv$/i.test(out)) return isHeadless ? "headless-csv" : "csv";
  if (/\.parquet$/i.test(out)) return "parquet";
  if (!/\.(tsv|txt|json|jsonl|gz|xlsx?|arrow)$/i.test(out)) return "parquet-folder";
  throw new UsageError(
    "usage",
    "Scores are written as CSV or Parquet. End --out in .csv or .parquet, or name a folder.",
  );
}

async function requireFree({ out, overwrite }: PredictOptions, isFolder: boolean): Promise<void> {
  const refuse = (reason: string): never => {
    throw new Failure("output-exists", `${out} ${reason}`);
  };
  const found = await stat(out).catch(() => undefined);
  if (!found) return;
  if (found.isDirectory() !== isFolder) refuse(`is a ${isFolder ? "file" : "folder"}. Choose another --out.`);
  const held = isFolder ? (await readdir(out)).filter((name) => name !== STAGING_FOLDER) : [];
  if (!held.every(isPartOfTable)) {
    refuse("holds more than scores, so it is left alone. Choose another --out.");
  }
  if (!overwrite && (!isFolder || held.length > 0))
    refuse("exists already. Choose another --out, or add --overwrite.");
}
