import * as z from "zod";
import { UsageError } from "../../base/errors.ts";
import { discoverExtractors } from "../../project/extractors/discover.ts";
import type { Format } from "../../data/formats/formats.ts";
import { ask } from "../request/ask.ts";
import type { Context } from "../context.ts";
import { holdsInput, prepareInput, spellingsOf } from "../request/prediction-input.ts";
import { recorded, type Reported } from "../run.ts";
import type { Dataset } from "../../project/file/dataset-schema.ts";
import { pick, type Project } from "../../project/file/project.ts";
import { readInstance, type Instance } from "../../project/matrices/instances.ts";
import { matrixScope } from "./scope.ts";
import { instanceSource } from "../../project/matrices/sources.ts";

export const LAYOUTS = ["vector", "long"] as const;

export interface ApplyOptions {
  matrix: string;
  /** The latest by default. */
  instance?: number;
  /** An absolute path or a Hadoop URL; or the name of a table in Spark's catalog. */
  input: { path: string; format?: Format } | { table: string };
  out: string;
  overwrite?: boolean;
  layout?: (typeof LAYOUTS)[number];
  /** The dataset's `id` by default. */
  idColumns?: string[];
  force?: boolean;
}

export type ApplyResult = Reported<{
  matrix: string;
  instance: number;
  rows: number;
  width: number;
  out: string;
}>;

/** Writes an instance's columns for every row of the input. */
export async function applyMatrix(context: Context, options: ApplyOptions): Promise<ApplyResult> {
  const { project } = context;
  const { matrix, input, out, overwrite = false, layout = "vector", force } = options;
  if ("path" in input && holdsInput(project, out, input.path)) {
    throw new UsageError("usage", `${out} holds the input. Choose another --out.`);
  }
  const instance = await readInstance(project, matrix, options.instance);
  const { dataset } = pick("matrix", project.matrices, matrix);
  const reading = pick("dataset", project.datasets, dataset);
  const experiment = (await readsExtractors(project, instance)) ? instance.data.experiment : null;
  const scope = await matrixScope(context, dataset, experiment, force);
  const about = {
    command: "matrix apply",
    title: `matrix apply ${matrix}@${instance.instance}`,
    experiment,
    config: { ...options, instance: instance.instance },
  };
  const visits = "table" in input ? [{ location: `table://${input.table}` }] : [];
  return recorded({ ...context, project: { ...project, visits } }, about, async (run) => {
    context.session.warm(run.project);
    const request = {
      op: "matrix-apply",
      scope,
      matrix: instanceSource(project, instance),
      input:
        "path" in input
          ? await prepareInput(
              run,
              { location: input.path, format: input.format },
              reading,
              columnsOf(instance, reading),
              await spellingsOf(run, dataset),
            )
          : null,
      table: "table" in input ? input.table : null,
      idColumns: options.idColumns ?? scope.datasets[dataset]?.id ?? [],
      layout,
      out,
      overwrite,
    } as const;
    // The rows that it was fitted on may be long gone. Only extractors need them.
    const { value: rows } = await ask(run, request, z.int(), []);
    return { matrix, instance: instance.instance, rows, width: instance.columns.length, out };
  });
}

/** If it does not, the instance outlives the experiment that it was fitted in. */
async function readsExtractors(project: Project, { features }: Instance): Promise<boolean> {
  const extractors = await discoverExtractors(project);
  return features.some(({ reads }) => extractors.some(({ name }) => Object.hasOwn(reads, name)));
}

/** The columns that are known to have been there: those that the dataset declares, and those that were read. */
function columnsOf(
  { features }: Instance,
  { columns }: Dataset,
): { name: string; type: string; masked: boolean }[] {
  const read = features.flatMap(({ reads }) => Object.entries(reads));
  const types = new Map([...Object.entries(columns ?? {}), ...read]);
  return [...types].map(([name, type]) => ({ name, type, masked: false }));
}
