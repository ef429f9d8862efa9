import { literal } from "../sql.ts";

/** The start of a histogram's bar. */
export interface Edge {
  label: string;
  sql: string;
}

const MOST_BINS = 24;
const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];
const CLOCK_STEPS = [1, 5, 15, 30]
  .flatMap((count) => [count * SECOND, count * MINUTE])
  .concat(HOUR, 3 * HOUR, 6 * HOUR)
  .sort((a, b) => a - b);
const DAY_STEPS = [DAY, 2 * DAY, 7 * DAY];
const MONTH_STEPS = [1, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 6000];

function multiples(low: number, high: number, step: number): number[] {
  const first = Math.floor(low / step);
  const length = Math.min(Math.floor(high / step) - first + 2, MOST_BINS + 2);
  return Array.from({ length }, (_, at) => Number(((first + at) * step).toPrecision(15)));
}

/** Round numbers from at most `low` to above `high`. None, if doubles cannot tell the two apart. */
export function numberEdges(low: number, high: number, whole: boolean): Edge[] {
  const least = Math.max(high / MOST_BINS - low / MOST_BINS, whole ? 1 : 0);
  if (!(least > Math.max(Math.abs(low), Math.abs(high)) * 1e-13)) return [];
  const magnitude = 10 ** Math.floor(Math.log10(least));
  const step = [1, 2, 5, 10].map((factor) => factor * magnitude).find((size) => size >= least) ?? least;
  const edges = multiples(low, high, step);
  return edges.every(Number.isFinite)
    ? edges.map((edge) => ({ label: String(edge), sql: String(edge) }))
    : [];
}

/** The same for milliseconds since 1970, at whole hours, days, months or years. None beyond years 1 to 9999. */
export function timeEdges(low: number, high: number, datesOnly: boolean): Edge[] {
  const monthOf = (time: number): number =>
    new Date(time).getUTCFullYear() * 12 + new Date(time).getUTCMonth();
  if (!(monthOf(low) >= 12 && monthOf(high) < 120_000)) return [];
  const step = [...(datesOnly ? [] : CLOCK_STEPS), ...DAY_STEPS].find(
    (size) => high - low <= size * MOST_BINS,
  );
  const months = MONTH_STEPS.find((size) => monthOf(high) - monthOf(low) <= size * MOST_BINS) ?? 6000;
  const times = step
    ? multiples(low, high, step)
    : multiples(monthOf(low), monthOf(high), months).map((month) => new Date(0).setUTCFullYear(0, month));
  return times.map((time) => {
    const [date = "", clock = ""] = new Date(time).toISOString().split(/[T.]/);
    const label = step && step < DAY ? `${date} ${clock}` : date;
    return { label, sql: literal(label) };
  });
}
