// Nothing of Node is imported: the metrics view words its verdict with this module too.
import { count, counted } from "../../base/counts.ts";
import { extractorOf } from "../../base/names.ts";
import type { Audited, Leak } from "../../contract/audit-results.ts";
import type {
  Contender,
  Delta,
  Evaluation,
  FirstVerdict,
  PartReport,
  Period,
  Verdict,
} from "../../contract/results.ts";
import { METRICS } from "../../contract/tasks.ts";

type Compared = Pick<Evaluation, "metric" | "baseline" | "candidate" | "delta" | "verdict"> &
  Partial<Pick<Evaluation, "constant" | "parts" | "sample" | "leaks" | "against" | "candidates">>;

/** An audit has no verdict, and one part or period of a result has no leaks of its own. */
export type Judged = Partial<Pick<Evaluation, "verdict" | "leaks" | "candidates">>;

export const LEAK = "Leak";
export type Outcome = Verdict | typeof LEAK;

/** What the verdict on leaving a feature out says of the feature. */
export const WORTH: Record<Verdict, string> = { worse: "helps", better: "harms", unclear: "unclear" };

const WEEK_MS = 7 * 24 * 3_600_000;

const LEAK_KINDS: Record<Leak["code"], string> = {
  "future-leak": "reads the future",
  "own-label": "reads its own outcome",
  unstable: "differs from run to run",
};

/** A stored run may hold a metric that this version does not know. */
const KNOWN: Partial<Record<string, { title: string; better: "higher" | "lower" }>> = METRICS;

export function metricName(metric: string): string {
  return metric.replace(/^[^@]+/, (name) => KNOWN[name]?.title ?? name);
}

export function lowerIsBetter(metric: string): boolean {
  return KNOWN[metric.replace(/@.*/, "")]?.better === "lower";
}

export function formatMetric(value: number | null | undefined, digits = 3): string {
  if (value === null || value === undefined || !Number.isFinite(value)) return "undefined";
  // An error in small units, such as a rate per second, must not read as none.
  const isTiny = value !== 0 && Math.abs(value) < 10 ** -digits;
  return (isTiny ? value.toExponential(1) : value.toFixed(digits)).replaceAll("-", "−");
}

/** Signed, and with more digits where three would show a small change as none. */
export function formatChange(value: number | null | undefined): string {
  const digits = value && Math.abs(value) < 0.01 ? 4 : 3;
  return `${value && value > 0 ? "+" : ""}${formatMetric(value, digits)}`;
}

export function formatInterval({ low, high }: Delta): string {
  return low === null ? "undefined" : `${formatChange(low)} to ${formatChange(high)}`;
}

/** Strangers wrote the data, so its control characters must not reach a terminal. */
export function printable(text: string, longest: number): string {
  return text.replace(/\p{Cc}/gu, "�").slice(0, longest);
}

/** Names a part by whatever tells it from the others. */
export function partName({ label, per }: Pick<PartReport, "label" | "per">): string {
  return per === null ? label : label === "label" ? per : `${label}, ${per}`;
}

/** Such as `2013-10-01 to 2013-10-31`, in UTC. The time of day is told only of a short period. */
export function periodName({ first, last }: Pick<Period, "first" | "last">): string {
  const isLong = Date.parse(last) - Date.parse(first) > WEEK_MS;
  const written = (time: string): string =>
    time
      .slice(0, isLong ? 10 : 16)
      .replace("T00:00", "")
      .replace("T", " ");
  return first === last ? written(first) : `${written(first)} to ${written(last)}`;
}

/** The features, columns and slots that the candidate has and the baseline has not, and the reverse. */
export function changedFeatures({ baseline, candidate }: Pick<Compared, "baseline" | "candidate">): {
  added: string[];
  dropped: string[];
} {
  if (!candidate) return { added: [], dropped: [] };
  const beyond = (one: typeof baseline, other: typeof baseline): string[] => [
    ...one.features.filter((name) => !other.features.includes(name)),
    ...other.without.filter((name) => !one.without.includes(name)),
  ];
  return { added: beyond(candidate, baseline), dropped: beyond(baseline, candidate) };
}

/** What people are told. To programs, the verdict on a leak is `unclear`. */
export function outcomeOf({ verdict = null, leaks = [] }: Judged): Outcome | null {
  return leaks.length > 0 ? LEAK : verdict;
}

/** What people are told. To programs, a run that was stopped is `cancelled`. */
export function statusWord({ status }: { status: string }): string {
  return status === "cancelled" ? "stopped" : status;
}

export function leakingFeatures(leaks: readonly Leak[]): string {
  return [...new Set(leaks.map(({ feature }) => feature))].join(", ");
}

export function leakHeading({ feature, code }: Leak): string {
  return `${feature} ${LEAK_KINDS[code]}`;
}

export function describeLeak({ message }: Leak): string {
  return `${LEAK}: ${message}`;
}

export function caughtSentence(leaks: readonly Leak[]): string {
  return `${LEAK}: the audit caught ${leakingFeatures(leaks)}.`;
}

/** Of the features that were audited and not caught. Empty if there are none. */
function passedSentence({ leaks, audit: { features, notes } }: Audited): string {
  const found = [...leaks, ...notes.filter(({ code }) => code === "accepted")].map(({ feature }) => feature);
  const passed = features.filter((name) => !found.includes(extractorOf(name)));
  // An extractor that is caught behind a matrix does not say which one.
  const isTraced = found.every((name) => features.map(extractorOf).includes(name ?? ""));
  if (passed.length === 0 || !isTraced) return "";
  return `The audit found no leak in ${passed.join(", ")}. It can prove a leak, but not that there is none.`;
}

/** What passed the audit, unless the run's own sentence says that already. */
export function passedBeside(sentence: string, audited: Audited): string {
  const passed = passedSentence(audited);
  return sentence.includes(passed) ? "" : passed;
}

/** What an audit without a model came to. */
export function auditSentence(audited: Audited): string {
  const { leaks, audit } = audited;
  if (leaks.length > 0) return caughtSentence(leaks);
  if (audit.features.length === 0) return "There was no feature to audit.";
  return passedSentence(audited) || "The audit found only what `accept` allows.";
}

/** Such as `better, AUC +0.034`. What a leak gains is not worth telling. */
export function shortVerdict({
  verdict,
  metric,
  delta,
  leaks = [],
}: Pick<Compared, "verdict" | "metric" | "delta" | "leaks">): string {
  if (leaks.length > 0) return LEAK;
  return `${verdict}, ${metricName(metric)} ${formatChange(delta?.value)}`;
}

export function describeFirstVerdict({ metric, verdict, delta }: FirstVerdict): string {
  return `Being checked: ${verdict} so far, ${metricName(metric)} ${describeDelta(delta)}.`;
}

/** The best first, and those that leak last. */
export function byMerit({ metric, candidates }: Pick<Evaluation, "metric" | "candidates">): Contender[] {
  const gain = ({ delta }: Contender): number => (delta.value ?? 0) * (lowerIsBetter(metric) ? -1 : 1);
  const leaks = ({ leaks }: Contender): number => Math.min(leaks.length, 1);
  return candidates.toSorted((a, b) => leaks(a) - leaks(b) || gain(b) - gain(a));
}

export function verdictSentence(evaluation: Compared): string {
  return withSample(describeFinding(evaluation), evaluation);
}

export function withSample(sentence: string, { sample }: Pick<Compared, "sample">): string {
  return `${sentence}${sample ? " This is on a sample of the rows." : ""}`;
}

function describeFinding(evaluation: Compared): string {
  const { metric, constant, baseline, candidate, delta, verdict, parts = [], leaks = [] } = evaluation;
  const score = `${parts.length > 1 ? "mean " : ""}test ${metricName(metric)} ${formatMetric(baseline.test[metric])}`;
  const scores = candidate ? `${score} → ${formatMetric(candidate.test[metric])}` : score;
  const { candidates = [] } = evaluation;
  if (candidates.length > 0)
    return `Each added by itself to a baseline of ${score}. ${sortedOut(byMerit({ metric, candidates }))}`;
  if (leaks.length > 0) {
    const doubted = candidate ? "The candidate's score" : "This model and its score";
    return `${caughtSentence(leaks)} ${doubted} cannot be trusted (${scores}).`;
  }
  if (!candidate || !delta) {
    return `The model scores ${score}${constant ? `; a constant scores ${formatMetric(constant[metric])}` : ""}.`;
  }
  const described = describeChange(evaluation);
  if (!described && evaluation.against)
    return `No feature has changed since ${evaluation.against.ref} (${score}).`;
  const change = described || "the change";
  if (delta.value === null) return `Unclear: the effect of ${change} cannot be measured on these test rows.`;
  const finding = {
    better: `Better: ${change} improves the model`,
    worse: `Worse: ${change} harms the model`,
    unclear: `Unclear: ${change} makes ${excludesZero(delta) ? "less difference than `min_effect`" : "no difference that these test rows can show"}`,
  }[verdict ?? "unclear"];
  const sentence = `${finding}, ${scores} (${describeDelta(delta)}).`;
  return verdict === "unclear" && delta.detectable && !excludesZero(delta)
    ? `${sentence} They could have detected a gain of about ${formatChange(delta.detectable).slice(1)}.`
    : sentence;
}

function sortedOut(contenders: Contender[]): string {
  const headings = { better: "Better", unclear: "Unclear", worse: "Worse", [LEAK]: LEAK };
  const sentences = Object.entries(headings).flatMap(([outcome, heading]) => {
    const names = contenders.filter((it) => outcomeOf(it) === outcome).map(({ feature }) => feature);
    return names.length > 0 ? `${heading}: ${names.join(", ")}.` : [];
  });
  return sentences.join(" ");
}

export function describeDelta(delta: Delta): string {
  const units = `${delta.unit.replace(/ry$/, "rie")}s`;
  const periods = delta.periods ? ` and ${counted(delta.periods, "period")}` : "";
  const interval =
    delta.low === null
      ? `too few ${units}${periods && " or periods"} for an interval`
      : `95% interval ${formatInterval(delta)}, over ${count(delta.units)} ${units}${periods}`;
  return `${formatChange(delta.value)}; ${interval}`;
}

function excludesZero({ low, high }: Delta): boolean {
  return (low ?? 0) > 0 || (high ?? 0) < 0;
}

function describeChange(evaluation: Compared): string {
  const { added, dropped } = changedFeatures(evaluation);
  const { ref, changed = [] } = evaluation.against ?? {};
  const parts = [
    changed.length > 0 && `changing ${changed.join(", ")}`,
    added.length > 0 && `adding ${added.join(", ")}`,
    dropped.length > 0 && `dropping ${dropped.join(", ")}`,
  ];
  const change = parts.filter(Boolean).join(" and ");
  return change && ref !== undefined ? `${change} since ${ref}` : change;
}
