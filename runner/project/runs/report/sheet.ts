import type { Chart } from "./charts.ts";
import type { Table } from "./table.ts";

/** A report on several runs, which the terminal, Markdown and HTML each lay out in their own way. */
export interface Sheet {
  title: string;
  paragraphs: string[];
  tables: Table[];
  /** Only a page has these. */
  charts: Chart[];
}
