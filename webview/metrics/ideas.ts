import type { Explanation, FeatureProfile, Suggestion } from "../../runner/contract/idea-results.ts";
import {
  gainsTable,
  linksTable,
  profileCharts,
  profileName,
  relationChart,
  segmentsTable,
  worstTable,
} from "../../runner/project/runs/report/ideas.ts";
import type { Table } from "../../runner/project/runs/report/table.ts";
import { formatChange, formatMetric } from "../../runner/project/runs/verdict.ts";
import { type Child, element, prose } from "../dom.ts";
import { dropdown, section } from "../report/layout.ts";
import { type Cell, table } from "../report/table.ts";
import { actionButton } from "./actions.ts";
import { chartSection, figure } from "./charts.ts";
import type { Report } from "./messages.ts";

export function suggestionSections({ run, suggested }: Report): Child[] {
  if (!suggested) return [];
  const { suggestions, links, screening } = suggested;
  const cards = suggestions.map((it) => suggestionCard(run, it));
  const hint =
    "Each gain is on held-out training rows, on top of the suggestions above it. All have passed the audit.";
  return [
    cards.length > 0 && section("Suggestions", hint, element("ul", { class: "suggestions" }, ...cards)),
    noteList(screening?.notes ?? []),
    tableSection(
      linksTable(links),
      "How the rows were joined to other rows. The experiment's `links` overrides this.",
    ),
  ];
}

export function explanationSections(run: string, explanation: Explanation): Child[] {
  const gains = "Where the change matters more than elsewhere, by the squared error.";
  return [
    tableSection(
      segmentsTable(explanation),
      "Each is beyond chance, and adds to those above it. A feature that tells these rows apart should help.",
    ),
    tableSection(gainsTable(explanation), gains),
    explanation.features.length > 0 && featureSection(explanation.features),
    tableSection(
      worstTable(explanation),
      "The largest errors. The viewer has more of them, with all the dataset's columns.",
      actionButton("Open in the viewer", { command: "showWorstRows", run }),
    ),
    noteList(explanation.notes),
  ];
}

function suggestionCard(run: string, suggestion: Suggestion): HTMLElement {
  const { name, gain, description, code, chart } = suggestion;
  const heading = element("h3", {}, name, " ", element("span", { class: "gain" }, formatChange(gain)));
  const write = actionButton("Write and open", { command: "writeSuggestion", run, suggestion });
  const charts = relationChart(chart).map(({ hint, drawing }) =>
    element("div", {}, element("p", { class: "hint" }, hint), figure(drawing)),
  );
  return element(
    "li",
    { "aria-label": name },
    element("header", {}, heading, write),
    element("p", {}, description),
    element(
      "div",
      { class: "beside" },
      element("pre", { tabindex: "0" }, code.slice(code.indexOf("def "))),
      ...charts,
    ),
  );
}

function featureSection(profiles: FeatureProfile[]): HTMLElement {
  const shown = element("div", { class: "cards" });
  const show = (index: number): void => {
    const charts = profiles.slice(index, index + 1).flatMap(profileCharts);
    const none = "A vector has no ranges to show.";
    shown.replaceChildren(...(charts.length > 0 ? charts.map((it) => chartSection(it)) : [none]));
  };
  show(0);
  const names = profiles.map(
    (it) => profileName(it) + (it.importance === null ? "" : ` (${formatMetric(it.importance)})`),
  );
  return section(
    "Features",
    "Those with the largest mean contribution come first.",
    dropdown("Feature", names, show),
    shown,
  );
}

function tableSection(
  { title, rows: [heading = [], ...rows] }: Table,
  hint: string,
  ...more: Child[]
): Child {
  return (
    rows.length > 0 &&
    section(
      title,
      hint,
      table(
        heading,
        rows.map((row) => row.map(sortable)),
      ),
      ...more,
    )
  );
}

/** A cell that begins with a number sorts by it. */
function sortable(text: string): Cell {
  const value = Number.parseFloat(text.replaceAll(",", "").replace("−", "-"));
  return Number.isNaN(value) ? text : { text, value };
}

function noteList(notes: string[]): Child {
  return (
    notes.length > 0 &&
    element(
      "ul",
      { class: "warnings", "aria-label": "Notes" },
      ...notes.map((it) => element("li", {}, ...prose(it))),
    )
  );
}
