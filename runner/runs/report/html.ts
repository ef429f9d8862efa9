import type { RunRecord } from "../records.ts";
import { storedEvaluation, storedSearches } from "../stored-results.ts";
import { partName } from "../verdict.ts";
import { confusionTables, modelCharts, trialsChart } from "./charts.ts";
import { circumstances, findingsOf } from "./findings.ts";
import { markup, Markup } from "./markup.ts";
import type { Table } from "./tables.ts";

const STYLE = new Markup(`
  :root { color-scheme: light dark; --main: #2a78d6; --other: #d9730d; --faint: #8884; }
  body { font: 15px/1.5 system-ui, sans-serif; max-width: 62rem; margin: 2rem auto; padding: 0 1rem; }
  h1 { font-size: 1.4rem; } h2 { font-size: 1.15rem; } h3, caption { font-size: 1rem; font-weight: 600; margin: 0 0 .4rem; }
  .verdict { font-size: 1.1rem; white-space: pre-line; border-left: 5px solid gray; background: #8881; padding: .7rem 1rem; }
  .better { border-color: #2e9e4f; } .worse { border-color: #d33; }
  table { border-collapse: collapse; margin: 1.6rem 0; font-variant-numeric: tabular-nums; }
  caption { text-align: left; white-space: nowrap; }
  th, td { padding: .2rem .7rem; text-align: right; border-bottom: 1px solid var(--faint); }
  tr > :first-child { text-align: left; padding-left: 0; }
  .charts { display: grid; grid-template-columns: repeat(auto-fill, minmax(22rem, 1fr)); gap: 1.6rem 3rem; }
  figure { margin: 0; break-inside: avoid; } figcaption span { margin-right: 1rem; font-size: .85rem; }
  text { font-size: 11px; fill: currentColor; } .grid { stroke: var(--faint); } .bar, .dots { fill: var(--main); }
  polyline { fill: none; stroke-width: 2; } .main { stroke: var(--main); }
  .other { stroke: var(--other); stroke-dasharray: 6 3; } .guide { stroke: gray; stroke-dasharray: 1 3; }
  .tip { fill: transparent; } .tip:hover { fill: currentColor; } footer { margin-top: 2rem; font-size: .85rem; opacity: .8; }
`);

/** A run as one page that loads nothing and runs nothing. */
export function runHtml(record: RunRecord): string {
  const { sentence, tables } = findingsOf(record);
  const [evaluation, tuning] = [storedEvaluation(record), storedSearches(record)];
  const parts = evaluation?.parts.length
    ? evaluation.parts.map((part) => ({ name: partName(part), charts: part.charts }))
    : [{ name: "", charts: evaluation?.charts }];
  const drawn = parts.map(({ name, charts }) =>
    charts
      ? markup`${name !== "" && markup`<h2>${name}</h2>`}<div class="charts">${modelCharts(charts)}</div>${confusionTables(charts).map(table)}`
      : false,
  );
  return markup`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${record.title}</title>
<style>${STYLE}</style>
<h1>${record.title}</h1>
${sentence !== "" && markup`<p class="verdict ${evaluation?.verdict ?? ""}">${sentence}</p>`}
${record.warnings.map(({ code, message }) => markup`<p><strong>⚠ ${code}</strong> ${message}</p>`)}
${tables.map(table)}
${drawn}
<div class="charts">${tuning?.searches.map((search) => trialsChart(search, tuning.metric)) ?? false}</div>
<footer>${circumstances(record).map((line) => markup`<div>${line}</div>`)}</footer>
</html>
`.text;
}

function table({ title, rows: [heading = [], ...rows] }: Table): Markup {
  const body = rows.map((row) => markup`<tr>${row.map((cell) => markup`<td>${cell}</td>`)}</tr>`);
  return markup`<table><caption>${title}</caption><tr>${heading.map((cell) => markup`<th>${cell}</th>`)}</tr>${body}</table>`;
}
