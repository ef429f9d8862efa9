import type { Snapshot } from "../../contract/stored.ts";

const UNITS = [
  ["day", 86_400_000],
  ["hour", 3_600_000],
  ["minute", 60_000],
] as const;

/** A copy's age is counted up to `now`. */
export function describeSnapshot({ dataset, version, copied }: Snapshot, now = Date.now()): string {
  if (copied === null) return `${dataset} at version ${version ?? "none, as it is empty"}`;
  const age = now - Date.parse(copied);
  const [unit, length] = UNITS.find(([, it]) => age >= it) ?? [];
  const when = unit ? new Intl.RelativeTimeFormat("en").format(-Math.floor(age / length), unit) : "just now";
  return `${dataset} as copied ${when}`;
}
