// New Project's questions about what to predict.
import { taskNameSchema, type TaskName } from "../../runner/contract/learning-requests.ts";
import { describeColumns, type ColumnDescription } from "../../runner/data/columns.ts";
import { openTable } from "../../runner/data/table/open.ts";
import { findColumn } from "../../runner/data/table/table.ts";
import { PLAIN_TASKS } from "../../runner/operations/init.ts";
import { materialOf } from "../../runner/project/scaffolds/material.ts";
import type { Outcome } from "../../runner/project/scaffolds/project-file.ts";
import { askText, choose, chooseSeveral } from "../ask.ts";
import { withNotification } from "../jobs/notification.ts";
import { plainText } from "../plain-text.ts";

const YES = /^(y|yes|true|t|1)$/i;

export async function askForOutcome(file: string): Promise<Outcome> {
  const columns = await describeColumns(file, {});
  const { column } = await choose("Which column holds the outcome to predict?", columns.map(itemOf));
  const values = column.kind === "boolean" ? ["true", "false"] : await twoValues(file, column.name);
  const name = /^[a-z_]\w*$/i.test(column.name) ? column.name : `\`${column.name.replaceAll("`", "``")}\``;
  const isYesOrNo =
    column.kind === "boolean" ||
    (column.kind === "number" && values?.every((it) => [0, 1].includes(Number(it))));
  const value = values && !isYesOrNo ? `${name} = ${await askForYes(column, values)}` : name;
  const prompt = "The label, as Spark SQL. Keep it, or write a condition such as delay > 15.";
  const label = await askText({ prompt, value, valueSelection: [value.length, value.length] });
  const isCondition =
    label === name ? isYesOrNo : /[<=>]|\bis\b/i.test(label) && !/\b(case|if)\b/i.test(label);
  const task = isCondition ? undefined : await askForTask(label === name ? column : undefined);

  const others = materialOf(columns, {}, { label, hide: [], features: [] }).columns;
  const question = "Which columns are known only after the outcome? They are hidden from the model.";
  const hidden = others.length > 0 ? await chooseSeveral(question, others.map(itemOf)) : [];
  return { label, task, hide: hidden.map((item) => item.column.name) };
}

function itemOf(column: ColumnDescription): {
  label: string;
  description: string;
  column: ColumnDescription;
} {
  return { label: plainText(column.name), description: column.type, column };
}

/** The column's values, if it has no more than two. */
function twoValues(path: string, name: string): Thenable<string[] | undefined> {
  return withNotification(`Reading ${plainText(name)}`, async ({ signal }) => {
    const table = await openTable({ path }, signal);
    try {
      if (!table.queryable) return undefined;
      const selection = await table.select({}, signal);
      const { distinct, bars } = await selection.summarize(
        findColumn(selection.columns, name),
        undefined,
        signal,
      );
      return distinct <= 2
        ? bars.filter(({ role }) => role === "value").map(({ label }) => label)
        : undefined;
    } finally {
      await table.close();
    }
  });
}

/** As a literal of Spark SQL. */
async function askForYes({ kind }: ColumnDescription, values: string[]): Promise<string> {
  const likeliestFirst = values.toSorted((a, b) => Number(YES.test(b)) - Number(YES.test(a)));
  const items = likeliestFirst.map((value) => ({ label: plainText(value), value }));
  const { value } = await choose("Which value is the one to predict?", items);
  return kind === "number" ? value : `'${value.replace(/['\\]/g, "\\$&")}'`;
}

/** `column` is there if it is the label as it stands, and is then known to be no yes or no. */
async function askForTask(column: ColumnDescription | undefined): Promise<TaskName> {
  if (column?.kind === "text") return "multiclass";
  const tasks = Object.entries(PLAIN_TASKS).map(([label, detail]) => ({ label, detail }));
  const possible = column ? tasks.filter(({ label }) => label !== "binary").reverse() : tasks;
  return taskNameSchema.parse((await choose("What kind of outcome is it?", possible)).label);
}
