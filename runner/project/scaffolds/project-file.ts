import path from "node:path";
import { stringify } from "yaml";
import type { ColumnDescription } from "../../data/columns.ts";
import type { TaskName } from "../../contract/learning-requests.ts";
import { linkScore, materialOf } from "./material.ts";

export interface Draft {
  text: string;
  /** The experiment that can be run as it stands, if there is one. */
  experiment?: string;
  notes: string[];
}

export interface Outcome {
  /** Spark SQL. */
  label?: string;
  task?: TaskName;
  /** Further columns that are known only afterwards. Left out if nobody has looked for them. */
  hide?: string[];
}

export interface Table {
  /** Relative to the project, or absolute. Or `table://name`, or a JDBC URL with `#table`. */
  location: string;
  /** Where it cannot be detected. */
  format?: string;
  /** None if they cannot be read from here. */
  columns: ColumnDescription[];
}

const MOST_FEATURES = 20;
const USUAL_LABEL = /^(label|target|y|outcome|click(ed)?|churn(ed)?|converted)$/i;
const MODEL = [
  "    model:",
  "      type: xgboost # or lightgbm",
  "      params: { n_estimators: 500, max_depth: 4, learning_rate: 0.1, early_stopping_rounds: 20 }",
];

export const BLANK_PROJECT = `version: 1

# Name your data and what to predict, then add a feature with \`featureloom new my_idea\`.
#
# datasets:
#   orders:
#     path: data/orders.csv # Parquet, CSV or JSON: a file, a folder or a glob
#     time: ordered_at # when each row happened, so that the latest rows test the model
#
# experiments:
#   returns:
#     dataset: orders
#     label: returned_at IS NOT NULL # Spark SQL
#     hide: [refund] # other columns that are known only afterwards
#     features: [price, quantity] # columns and extractors
${MODEL.map((line) => `# ${line}`).join("\n")}
`;

/** A first project file that learns from one table. Features may read the `others`. */
export function draftProject(table: Table, others: Table[], { label: given, task, hide }: Outcome): Draft {
  const { location, columns } = table;
  const name = datasetName(location);
  const label = given ?? columns.find((column) => USUAL_LABEL.test(column.name))?.name;
  const outcome = { label: label ?? "", hide: hide ?? [], features: [] };
  const time = materialOf(columns, {}, outcome).columns.find(({ kind }) => kind === "time")?.name;
  const { measures, columns: visible } = materialOf(columns, { time }, outcome);
  const shared = others.flatMap((other) => other.columns.map((column) => column.name));
  const numbers = measures.filter((column) => linkScore(column) === 0 || !shared.includes(column.name));
  const features = [...numbers, ...visible.filter(({ kind }) => kind === "boolean")].slice(0, MOST_FEATURES);

  const further = furtherDatasets(others, name, time);
  const dataset = [
    "datasets:",
    `  ${flow(name)}:`,
    ...placeLines(table),
    ...(time === undefined ? [] : [`    time: ${flow(time)} # the latest rows test the model`]),
    "    # where: some_column IS NOT NULL # leaves out rows, such as those without an outcome",
    ...further.lines,
  ];
  const experiment = [
    "experiments:",
    "  main:",
    `    dataset: ${flow(name)}`,
    ...(task ? [`    task: ${task}`] : []),
    `    label: ${flow(label ?? "some_column > 0")} # Spark SQL`,
    `    hide: ${flow(hide ?? [])} # columns that are known only after the outcome`,
    `    features: ${flow(features.map((column) => column.name))}`,
    ...MODEL,
  ];
  const shown = label === undefined ? experiment.map((line) => `# ${line}`) : experiment;
  const text = ["version: 1", "", ...dataset, "", ...shown, ""].join("\n");
  if (label === undefined)
    return {
      text,
      notes: ["Say what to predict: fill in `label`, and uncomment the experiment.", ...further.notes],
    };
  const guess = given === undefined ? [`The column "${label}" was taken for the label.`] : [];
  const isText = columns.some((column) => column.name === label && column.kind === "text");
  const remedy = `The label is text. Set \`task: multiclass\`, or compare it, as in \`${label} = 'yes'\`.`;
  const check = "Check `features`: a column that is known only after the outcome belongs in `hide`.";
  return {
    text,
    experiment: "main",
    notes: [
      ...guess,
      ...(isText && task !== "multiclass" ? [remedy] : []),
      ...(hide ? [] : [check]),
      ...further.notes,
    ],
  };
}

/** As `draftProject`, for a log in the RecSys Challenge 2021 format, whose columns' roles are known. */
export function draftRecsysProject(
  location: string,
  others: Table[],
  { label = "like_timestamp IS NOT NULL", task }: Outcome,
): Draft {
  const further = furtherDatasets(others, "impressions", "tweet_timestamp");
  const text = `version: 1

datasets:
  impressions:
    path: ${flow(location.replaceAll("%", "%%"))}
    format: recsys2021
    id: [tweet_id, engaging_user_id]
    time: tweet_timestamp
${further.lines.map((line) => `${line}\n`).join("")}
experiments:
  main:
    dataset: impressions${task ? `\n    task: ${task}` : ""}
    label: ${flow(label)} # Spark SQL
    hide: [reply_timestamp, retweet_timestamp, retweet_with_comment_timestamp, like_timestamp]
    features:
      - engaged_with_user_follower_count
      - engaged_with_user_following_count
      - engaging_user_follower_count
      - engaging_user_following_count
${MODEL.join("\n")}
`;
  return {
    text,
    experiment: "main",
    notes: ["The data was taken for a RecSys Challenge 2021 log.", ...further.notes],
  };
}

/** `main` and `mainTime` are those of the dataset that is learned from. */
function furtherDatasets(tables: Table[], main: string, mainTime: string | undefined) {
  const names = [main];
  const [lines, notes]: [string[], string[]] = [[], []];
  for (const table of tables) {
    const { location, columns } = table;
    const name = freeName(datasetName(location), names);
    const times = columns.filter(({ kind }) => kind === "time").map((column) => column.name);
    const time = times.find((other) => other === mainTime) ?? times[0];
    names.push(name);
    lines.push(`  ${flow(name)}:`, ...placeLines(table));
    if (time === undefined) {
      notes.push(`No time was found in ${name}. If its rows are events, set its \`time\`.`);
      continue;
    }
    lines.push(
      `    time: ${flow(time)} # a feature may read a row from this moment on`,
      "    # known_after: 1d # if rows arrive late, or their time is only a date",
    );
    notes.push(`The column "${time}" was taken for the time of ${name}.`);
  }
  return { lines, notes };
}

/** The keys that say where a table is. */
export function placeKeys({ location, format }: Omit<Table, "columns">): Record<string, string> {
  const [, url, table] = /^(?:(jdbc:.*)#|table:\/\/)(.+)$/s.exec(location) ?? [];
  const place =
    table === undefined ? { path: location.replaceAll("%", "%%") } : { ...(url && { url }), table };
  return Object.fromEntries(Object.entries({ ...place, ...(format && !url && { format }) }));
}

function placeLines(table: Table): string[] {
  return Object.entries(placeKeys(table)).map(([key, value]) => `    ${key}: ${flow(value)}`);
}

function freeName(stem: string, taken: string[]): string {
  let name = stem;
  for (let number = 2; taken.includes(name); number++) name = `${stem}_${number}`;
  return name;
}

function datasetName(location: string): string {
  const stems = location
    .replace(/^(jdbc:.*#|table:\/\/)(.*\.)?/s, "")
    .split("/")
    .map((part) => path.basename(part).split(/[.*?[{]/)[0] ?? "");
  const names = stems.map((stem) => stem.replace(/[^\p{L}\p{N}]+/gu, "_").replace(/^_|_$/g, ""));
  return names.findLast((name) => name !== "") ?? "data";
}

/** YAML on one line. */
function flow(value: string | string[]): string {
  if (typeof value === "string" && value.includes("\n")) return JSON.stringify(value);
  const style = { collectionStyle: "flow", flowCollectionPadding: false, lineWidth: 0 } as const;
  return stringify(value, style).trimEnd();
}
