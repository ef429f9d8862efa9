// What cannot work over Spark Connect, and can be told from a request alone.
import { UsageError } from "../../../base/errors.ts";
import { isRemote } from "../../../base/locations.ts";
import type { RequestFiles } from "../../../contract/request-files.ts";
import { usageError, type Project } from "../../../project/file/project.ts";

const PLACES = "s3a://…, gs://… or abfss://…";

/** Whether this machine can read and write there without Java. */
export function isReachable(location: string): boolean {
  return /^(s3a?|gs|abfss?):\/\//.test(location);
}

export function refuseWhatCannotWork(
  { store, target, document }: Project,
  { op, out, learning }: RequestFiles & { learning?: { model: { workers: number | null } } },
): void {
  if (!isReachable(store)) {
    const message = `Over Spark Connect the store cannot be at ${store}. Set it to ${PLACES}.`;
    throw usageError(document.problemAt(["targets", target.name, "store"], message));
  }
  if (out !== undefined && isRemote(out) && !isReachable(out))
    throw new UsageError("usage", `Over Spark Connect, --out is on this machine or at ${PLACES}.`);
  if (op !== "audit" && (learning?.model.workers ?? 1) > 1) {
    const remedy = "Remove the model's `workers`, and it trains on this machine.";
    throw new UsageError("usage", `XGBoost cannot train on the executors over Spark Connect. ${remedy}`);
  }
}
