import { codeSpans } from "../../../base/code-spans.ts";
import type { RunRecord } from "../records.ts";
import { storedAblation, storedEvaluation, storedExplanation, storedSearches } from "../stored-results.ts";
import { describeLeak, partName } from "../verdict.ts";
import {
  ablationChart,
  type Chart,
  contendersChart,
  intervalDrawing,
  modelCharts,
  trialsChart,
} from "./charts.ts";
import { thresholdTable } from "./confusion.ts";
import { circumstances, findingsOf, runOutcome } from "./findings.ts";
import { profileCharts, profileName, relationChart } from "./ideas.ts";
import { markup, Markup } from "./markup.ts";
import type { Sheet } from "./sheet.ts";
import type { Table } from "./table.ts";

const STYLE = new Markup(`
  :root { color-scheme: light dark; --series-main: #2a78d6; --series-other: #d9730d; --muted: gray; --accent: gray; }
  body { font: 15px/1.5 system-ui, sans-serif; max-width: 62rem; margin: 2rem auto; padding: 0 1rem; }
  h1 { font-size: 1.4rem; } h2 { font-size: 1.15rem; } h3, caption { font-size: 1rem; font-weight: 600; margin: 0 0 .4rem; }
  .verdict p { font-size: 1.1rem; white-space: pre-line; margin: 0 0 .4rem; }
  .verdict { border-left: 5px solid var(--accent); background: #8881; padding: .7rem 1rem; }
  .better { --accent: #2e9e4f; } .worse, .leak { --accent: #d33; }
  .evidence { border-left: 5px solid #d33; padding-left: 1rem; overflow-wrap: anywhere; }
  table { border-collapse: collapse; margin: 1.6rem 0; font-variant-numeric: tabular-nums; }
  pre { background: #8881; padding: .7rem 1rem; overflow-x: auto; }
  caption { text-align: left; white-space: nowrap; }
  th, td { padding: .2rem .7rem; text-align: right; border-bottom: 1px solid #8884; }
  tr > :first-child { text-align: left; padding-left: 0; }
  .charts { display: grid; grid-template-columns: repeat(auto-fill, minmax(22rem, 1fr)); gap: 1.6rem 3rem; margin: 1.6rem 0; }
  figure { margin: 0; break-inside: avoid; } figure p, footer { font-size: .85rem; opacity: .8; margin: 0 0 .4rem; }
  .chart { max-width: 100%; height: auto; font-size: 11px; overflow: visible; }
  .tip:not(:hover) { fill: transparent; } .tip:not(:hover) text { display: none; }
  .legend { display: flex; gap: 1rem; margin: 0; padding: 0; list-style: none; font-size: .85rem; }
`);

/** A run as one page that loads nothing and runs nothing. */
export function runHtml(record: RunRecord): string {
  const { sentence, leaks, notes, tables, suggestions } = findingsOf(record);
  const [evaluation, ablation, tuning] = [
    storedEvaluation(record),
    storedAblation(record),
    storedSearches(record),
  ];
  const parts = evaluation?.parts.length
    ? evaluation.parts.map((part) => ({ name: partName(part), charts: part.charts }))
    : [{ name: "", charts: evaluation?.charts }];
  const drawn = parts.map(({ name, charts = null }) => {
    const even =
      (charts?.candidate ?? charts?.baseline)?.confusion.filter((it) => it.threshold === 0.5) ?? [];
    return markup`${name !== "" && markup`<h2>${name}</h2>`}${figures(modelCharts({ charts }))}${even.map(thresholdTable).map(table)}`;
  });
  const body = markup`${sentence !== "" && markup`<div class="verdict ${runOutcome(record)?.toLowerCase() ?? ""}"><p>${prose(sentence)}</p>${evaluation ? intervalDrawing(evaluation) : false}</div>`}
${leaks.map((leak) => markup`<p class="evidence">${prose(describeLeak(leak))} (${leak.file}, line ${leak.line})</p>`)}
${record.warnings.map(({ code, message }) => markup`<p><strong>⚠ ${code}</strong> ${prose(message)}</p>`)}
${notes.map((note) => markup`<p>${prose(note)}</p>`)}
${tables.map(table)}
${suggestions.map(({ name, code, chart }) => markup`<h2>${name}</h2><pre>${code}</pre>${figures(relationChart(chart))}`)}
${(storedExplanation(record)?.features ?? []).map((it) => markup`<h2>${profileName(it)}</h2>${figures(profileCharts(it))}`)}
${evaluation?.candidates.length ? figures([contendersChart(evaluation)]) : false}
${drawn}
${figures([...(ablation ? [ablationChart(ablation)] : []), ...(tuning?.searches.map((it) => trialsChart(it, tuning.metric)) ?? [])])}
<footer>${circumstances(record).map((line) => markup`<div>${prose(line)}</div>`)}</footer>`;
  return page(record.title, body);
}

export function sheetHtml({ title, paragraphs, tables, charts }: Sheet): string {
  return page(
    title,
    markup`${paragraphs.map((text) => markup`<p>${prose(text)}</p>`)}${figures(charts)}${tables.map(table)}`,
  );
}

function page(title: string, body: Markup): string {
  return markup`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title>
<style>${STYLE}</style>
<h1>${title}</h1>
${body}
</html>
`.text;
}

function prose(text: string): Markup[] {
  return codeSpans(text).map((span) =>
    span.isCode ? markup`<code>${span.text}</code>` : markup`${span.text}`,
  );
}

function figures(charts: Chart[]): Markup {
  const drawn = charts.map(
    ({ title, hint, drawing }) => markup`<figure><h3>${title}</h3><p>${hint}</p>${drawing}</figure>`,
  );
  return markup`<div class="charts">${drawn}</div>`;
}

function table({ title, rows: [heading = [], ...rows] }: Table): Markup {
  const body = rows.map((row) => markup`<tr>${row.map((cell) => markup`<td>${cell}</td>`)}</tr>`);
  return markup`<table><caption>${title}</caption><tr>${heading.map((cell) => markup`<th>${cell}</th>`)}</tr>${body}</table>`;
}
