import type * as z from "zod";
import { DatasetNeeded } from "../../contract/events.ts";
import type { Request, Scope } from "../../contract/requests.ts";
import { answerSchema, type Input } from "../../contract/stored.ts";
import { keepSeenColumns } from "../../project/sources/remembered.ts";
import { setupOptions } from "../../spark/targets/target.ts";
import { isClusterMode } from "../../spark/targets/targets.ts";
import { fetchListedData } from "../../spark/toolchain/listed-data.ts";
import type { Context } from "../context.ts";
import { likeOf, prepareDataset, prepareEveryDataset } from "./dataset-sources.ts";
import { namedDatasets } from "./named-datasets.ts";
import type { Run } from "../run.ts";
import { scopeOf, type ScopeOptions } from "./scope.ts";

/** The scope for a run. A project that lists data to fetch first gets it. */
export async function scopeFor(context: Context, experiment: string, options: ScopeOptions): Promise<Scope> {
  const { project } = context;
  await fetchListedData(project.root, setupOptions(context));
  return scopeOf(project, experiment, options);
}

/**
 * Has the driver perform a request. The experiment's own datasets are imported while Spark starts; any other
 * only once an extractor turns out to read it, and the request then goes on from the cache.
 */
export async function ask<T>(
  run: Run,
  request: Extract<Request, { scope: Scope }>,
  schema: z.ZodType<T>,
  needed = [request.scope.rows.dataset, request.scope.rows.split.dataset],
): Promise<{ value: T; inputs: Input[] }> {
  const { project, session } = run;
  const scope = { ...request.scope, run: run.id, datasets: { ...request.scope.datasets } };
  const prepared = new Set<string>();

  async function prepare(name: string | null): Promise<void> {
    if (name === null || prepared.has(name)) return;
    prepared.add(name);
    const source = (scope.datasets[name] = await prepareDataset(run, name, likeOf(scope.rows, name)));
    for (const other of source.reads) await prepare(other);
  }

  session.warm(project);
  for (const name of needed) await prepare(name);
  // There, going on means another application.
  const likely = isClusterMode(project) && !run.live ? await namedDatasets(scope) : [];
  scope.datasets = await prepareEveryDataset(run, scope, likely);
  const needs = needed.filter((name) => name !== null);
  for (;;) {
    try {
      const sends = [...prepared, ...likely];
      const answer = await session.send(project, { ...request, scope }, { ...run, needs, sends });
      const { value, inputs, snapshots, columns } = answerSchema.parse(answer);
      for (const snapshot of snapshots) run.snapshots.set(snapshot.dataset, snapshot);
      for (const [name, seen] of Object.entries(columns)) {
        if (Object.hasOwn(project.datasets, name)) await keepSeenColumns(project, name, seen);
      }
      return { value: schema.parse(value), inputs };
    } catch (error) {
      if (!(error instanceof DatasetNeeded) || prepared.has(error.dataset)) throw error;
      await prepare(error.dataset);
    }
  }
}
