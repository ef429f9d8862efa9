const METRIC_NAMES: Partial<Record<string, string>> = { logloss: "Log loss", accuracy: "Accuracy", r2: "R²" };

export function metricName(metric: string): string {
  return METRIC_NAMES[metric] ?? metric.toUpperCase();
}

export function lowerIsBetter(metric: string): boolean {
  return ["logloss", "rmse", "mae"].includes(metric);
}

export function score(value: number | null | undefined): string {
  if (value === null || value === undefined) return "undefined";
  return value.toFixed(Math.abs(value) < 10 ? 4 : 2).replace("-", "−");
}

export function signed(value: number | null | undefined): string {
  return value !== null && value !== undefined && value > 0 ? `+${score(value)}` : score(value);
}

export function count(value: number, noun: string): string {
  return `${value.toLocaleString("en-US")} ${noun}${value === 1 ? "" : "s"}`;
}
