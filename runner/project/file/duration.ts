import * as z from "zod";

const SECONDS = { second: 1, minute: 60, hour: 3600, day: 86_400, week: 604_800 };

export const NO_DURATION = "Write a length of time with its unit, such as `90 minutes`, `12h` or `28d`.";

/** As the helpers take it. A bare number is refused, since `28` would be seconds. */
export function secondsOf(text: string): number | undefined {
  const [, amount, unit] = /^(\d+(?:\.\d+)?) ?([a-z]+?)s?$/.exec(text) ?? [];
  if (unit === undefined || text.endsWith("ms")) return undefined;
  const [, length] = Object.entries(SECONDS).find(([name]) => name.startsWith(unit)) ?? [];
  return length && Number(amount) * length;
}

export function isDuration(text: string): boolean {
  return secondsOf(text) !== undefined;
}

export const duration = z.string(NO_DURATION).refine(isDuration, NO_DURATION);
