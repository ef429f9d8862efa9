// Which rows an instance was fitted on, so that an experiment can tell whether its test rows were among them.
import type { Scope } from "../../contract/requests.ts";
import { isRemote, projectRelative } from "../../base/locations.ts";
import { digestOf } from "../store/fingerprints.ts";
import type { Instance } from "./instances.ts";

type Rows = Pick<Scope, "root" | "rows" | "datasets">;

export function fittedData(scope: Rows, experiment: string | null): Instance["data"] {
  const { dataset, split } = scope.rows;
  const where = scope.datasets[dataset]?.where ?? null;
  const path = pathOf(scope, dataset);
  if (experiment === null) return { dataset, path, where, experiment, split: null };
  const training = split.where === null ? null : `(${split.where}) IS NOT TRUE`;
  const both = where !== null && training !== null ? `(${where}) AND ${training}` : (where ?? training);
  return { dataset, path, where: both, experiment, split: splitDigest(scope) };
}

/** SQL that is true for the test rows that the instance was fitted on; null if it cannot have seen any. */
export function testRowsSeen(scope: Rows, { data }: Instance): string | null {
  if (data.split === splitDigest(scope)) return null;
  const tested = pathOf(scope, scope.rows.split.dataset ?? scope.rows.dataset);
  return holds(data.path, tested) || holds(tested, data.path) ? (data.where ?? "true") : null;
}

function splitDigest(scope: Rows): string {
  const { dataset, split, group, seed } = scope.rows;
  const { where, time, id } = scope.datasets[dataset] ?? {};
  // Instances keep this digest, so a key that is not set must not change it.
  const sides = { ...split, gap: split.gap ?? undefined, backtest: split.backtest ?? undefined };
  return digestOf([pathOf(scope, dataset), where, time, id, sides, group, seed]);
}

function pathOf({ root, datasets }: Rows, dataset: string): string {
  const origin = datasets[dataset]?.origin ?? "";
  return isRemote(origin) ? origin : projectRelative(root, origin);
}

/** A glob is taken to hold all that starts as it does. */
function holds(outer: string, inner: string): boolean {
  const wildcard = outer.search(/[*?[{]/);
  return outer === inner || inner.startsWith(wildcard < 0 ? `${outer}/` : outer.slice(0, wildcard));
}
