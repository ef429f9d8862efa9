// The words, tables and charts of `suggest` and `explain`. The metrics view has them too, so nothing of Node is imported.
import { count, counted } from "../../../base/counts.ts";
import type {
  Explanation,
  FeatureProfile,
  Relation,
  Segment,
  Suggested,
  Suggestion,
} from "../../../contract/idea-results.ts";
import { formatChange, formatMetric } from "../verdict.ts";
import type { Chart } from "./charts.ts";
import { rows, type Row } from "./svg.ts";
import type { Table } from "./table.ts";

const SOURCES: Record<Suggested["links"][number]["source"], string> = {
  declared: "`links`",
  names: "names and values",
  values: "values",
  time: "time alone",
  own: "its own rows",
};

const percent = (share: number): string => `${Number((100 * share).toPrecision(2))}%`;

export function describeSuggestion({ name, gain, description }: Suggestion): string {
  return `Found ${name} (${formatChange(gain)}): ${description}`;
}

export function screeningSentence({
  suggestions,
  screening,
}: Pick<Suggested, "suggestions" | "screening">): string {
  const among = `${counted(screening.candidates, "candidate")} on ${count(screening.rows)} training rows`;
  const found =
    suggestions.length > 0
      ? `Chose ${suggestions.length} of ${among}.`
      : `Found nothing that helps beyond chance, among ${among}.`;
  return screening.exhausted ? `${found} The time ran out: a larger budget may find more.` : found;
}

export function suggestionTables({ suggestions, links }: Pick<Suggested, "suggestions" | "links">): Table[] {
  return withRows([
    linksTable(links),
    {
      title: "What each gains on held-out training rows, on top of those above it",
      rows: [["suggestion", "gain"], ...suggestions.map(({ name, gain }) => [name, formatChange(gain)])],
    },
  ]);
}

export function linksTable(links: Suggested["links"]): Table {
  const keyOf = (on: Record<string, string>): string =>
    Object.entries(on)
      .map(([ours, theirs]) => (ours === theirs ? ours : `${ours} → ${theirs}`))
      .join(", ") || "no key";
  const own = links.filter(({ source }) => source === "own");
  const body = links
    .filter((it) => !own.includes(it))
    .map((it) => [it.dataset, keyOf(it.on), SOURCES[it.source]]);
  const single = own.filter(({ on }) => Object.keys(on).length === 1 && !keyOf(on).includes(" → "));
  if (own[0])
    body.push([own[0].dataset, single.map(({ on }) => keyOf(on)).join("; ") || "no key", SOURCES.own]);
  return { title: "Links", rows: [["dataset", "on", "found by"], ...body] };
}

export function explanationSentence({ segments, gains, heldOut, comparedWith, sample }: Explanation): string {
  const [first] = segments;
  const errs = first
    ? `The model errs most where ${segmentName(first)}: its mean score is ${formatMetric(first.score)}, and the label's ${formatMetric(first.label)}.`
    : "In no segment does the model err beyond chance.";
  const even =
    comparedWith && gains.length === 0 ? " The change matters in no segment more than in others." : "";
  return `${errs}${even} This is on ${count(heldOut)} held-out training rows${sample ? " of a sample" : ""}.`;
}

export function segmentsTable({ segments, overall, heldOut }: Explanation): Table {
  const wholes = overall.filter(({ target }) => segments.some((it) => it.target === target));
  const body = [...segments, ...wholes.map((it) => ({ ...it, where: "(all rows)" }))].map((it) => [
    ...segmentCells(it, heldOut),
    formatMetric(it.score),
  ]);
  return { title: "Where the model errs", rows: [["where", "rows", "mean label", "mean score"], ...body] };
}

export function gainsTable({ gains, heldOut }: Explanation): Table {
  const body = gains.map((it) => [
    ...segmentCells(it, heldOut),
    `${formatMetric(it.baselineScore)} → ${formatMetric(it.score)}`,
    percent(it.share).replace("-", "−"),
  ]);
  return {
    title: `Where the ${gains.every(({ share }) => share < 0) ? "loss" : "gain"} came from`,
    rows: [["where", "rows", "mean label", "mean score", "share of it"], ...body],
  };
}

export function worstTable({ worst }: Explanation): Table {
  return { title: "The worst rows", rows: [worst.columns, ...worst.first] };
}

export function explanationTables(explanation: Explanation): Table[] {
  const features = explanation.features.map((it) => {
    const labels = it.bins.map(({ label }) => label);
    const range = [Math.min(...labels), Math.max(...labels)].map((label) => formatMetric(label)).join(" to ");
    return [profileName(it), optional(it.importance), labels.length > 0 ? range : "", optional(it.shift)];
  });
  return withRows([
    {
      title: "Features",
      rows: [["feature", "mean |SHAP|", "mean label in its ranges", "drift (PSI)"], ...features],
    },
    worstTable(explanation),
    gainsTable(explanation),
    segmentsTable(explanation),
  ]);
}

export function profileName({ column, target }: Relation): string {
  return target === "label" ? column : `${column}, for ${target}`;
}

export function relationChart({ column, target, bins }: Relation): Chart[] {
  const axis = target === "label" ? "Mean label" : `Mean of ${target}`;
  return bars(
    "Against the label",
    `By ${column}.`,
    axis,
    bins.map(({ name, label }) => ({ name, value: label })),
  );
}

export function profileCharts(profile: FeatureProfile): Chart[] {
  const { bins, overTime, commonest, shift } = profile;
  const added = bins.flatMap(({ name, contribution: value }) => (value === null ? [] : { name, value }));
  const means = overTime.flatMap(({ start, mean: value, missing }) =>
    value === null ? [] : { name: missing >= 0.005 ? `${start}, ${percent(missing)} null` : start, value },
  );
  const drift = `From each date on.${shift === null ? "" : ` Its stability index is ${formatMetric(shift, 2)}.`}`;
  return [
    ...relationChart(profile),
    ...bars("What it adds to the score", "The model's SHAP values.", "Mean contribution", added),
    ...bars("Over time", drift, commonest === null ? "Mean" : `Share of ${commonest}`, means),
  ];
}

function bars(title: string, hint: string, axis: string, all: Row[]): Chart[] {
  return all.length > 0 ? [{ title, hint, drawing: rows(title, axis, all) }] : [];
}

function segmentName({ where, target }: Segment): string {
  return target === "label" ? where : `${where}, for ${target}`;
}

function segmentCells(segment: Segment, all: number): string[] {
  const { rows, label } = segment;
  return [segmentName(segment), `${count(rows)} (${percent(rows / all)})`, formatMetric(label)];
}

function optional(value: number | null): string {
  return value === null ? "" : formatMetric(value);
}

function withRows(tables: Table[]): Table[] {
  return tables.filter((it) => it.rows.length > 1);
}
