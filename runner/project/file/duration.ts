import * as z from "zod";

const UNITS = ["second", "minute", "hour", "day", "week"];

export const NO_DURATION = "Write a length of time with its unit, such as `90 minutes`, `12h` or `28d`.";

/** As the helpers take it. A bare number is refused, since `28` would be seconds. */
export function isDuration(text: string): boolean {
  const [, unit] = /^\d+(?:\.\d+)? ?([a-z]+?)s?$/.exec(text) ?? [];
  return unit !== undefined && !text.endsWith("ms") && UNITS.some((name) => name.startsWith(unit));
}

export const duration = z.string(NO_DURATION).refine(isDuration, NO_DURATION);
