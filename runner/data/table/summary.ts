import type { Database } from "../database.ts";
import { identifier, literal } from "../sql.ts";
import { exactText, shortCell } from "../values/text.ts";
import { kindOf, type DataType, type Value } from "../values/types.ts";
import { numberEdges, timeEdges, type Edge } from "./bins.ts";
import type { Bar, Breakdown, Summary } from "./shapes.ts";
import type { Column } from "./table.ts";

const TOP_VALUES = 10;
/** Numbers and dates with no more distinct values than this get a bar for each. */
const FEW_VALUES = 24;
const LENGTH: DataType = { kind: "integer", bits: 64, signed: true };

export interface SummaryJob {
  database: Database;
  /** SQL for the rows to look at. */
  rows: string;
  approximate: boolean;
  breakdown: Breakdown | undefined;
  signal: AbortSignal | undefined;
}

/** What the bars show: the values, or for a collection its length. */
interface Measure {
  sql: string;
  type: DataType;
  name?: string;
}

type Bin = Omit<Bar, "count" | "groups">;

export async function summarize(job: SummaryJob, column: Column): Promise<Summary> {
  const name = identifier(column.name);
  const measure = measureOf(column);
  const { sql, type } = measure;
  const kind = kindOf(type);
  const ordered = kind === "number" || kind === "time";
  const finite = ordered && type.kind !== "integer" && type.kind !== "decimal" ? `isfinite(${sql})` : "true";
  const position = kind === "time" ? `epoch_ms(${sql})::DOUBLE` : `${sql}::DOUBLE`;
  const aggregates = [
    "count(*)",
    `count(*) - count(${name})`,
    // Hashes, so that long values are not all held in memory.
    `count(DISTINCT ${ordered && !measure.name ? name : `CASE WHEN ${name} IS NOT NULL THEN hash(${name}) END`})`,
    ...(ordered
      ? [`min(${sql})`, `max(${sql})`, `min(${position})`, `max(${position})`, `avg(${position})`].map(
          (aggregate) => `${aggregate} FILTER (${finite})`,
        )
      : []),
  ];
  const [[rows, nulls, distinct, min = null, max = null, low, high, mean] = []] = await job.database.values(
    `SELECT ${aggregates.join(", ")} FROM (${job.rows})`,
    job.signal,
  );

  const isFew =
    Number(distinct) <= FEW_VALUES || (measure.name !== undefined && Number(high) - Number(low) < FEW_VALUES);
  let edges: Edge[] = [];
  if (ordered && !isFew) {
    edges =
      kind === "time"
        ? timeEdges(Number(low), Number(high), type.kind === "date")
        : numberEdges(Number(low), Number(high), type.kind === "integer");
  }
  const bins =
    edges.length > 2 ? rangeBins(sql, edges, finite) : await valueBins(job, measure, ordered && isFew);
  const isOnAxis = edges.length > 2 || bins.some(({ skips }) => skips !== undefined);
  bins.push({ role: "null", label: "null", condition: `${name} IS NULL` });
  return {
    rows: Number(rows),
    approximate: job.approximate,
    nulls: Number(nulls),
    distinct: Number(distinct),
    min: exactText(type, min) ?? undefined,
    max: exactText(type, max) ?? undefined,
    mean: kind === "number" && Number.isFinite(mean) ? Number(mean) : undefined,
    chart: isOnAxis ? "histogram" : "top",
    measure: measure.name,
    bars: (await countBins(job, bins)).filter(({ role, count }) => count > 0 || role === "range"),
  };
}

function measureOf({ name, type }: Column): Measure {
  const sql = identifier(name);
  switch (type.kind) {
    case "list":
      return { sql: `len(${sql})`, type: LENGTH, name: "length" };
    case "map":
      return { sql: `cardinality(${sql})`, type: LENGTH, name: "entries" };
    case "vector":
      return {
        sql: `len(list_filter(${sql}['values'], lambda entry: entry <> 0))`,
        type: LENGTH,
        name: "non-zero slots",
      };
    default:
      return { sql, type };
  }
}

/** The outer bars are open-ended, so that no rounding of an edge can lose a row. */
function rangeBins(sql: string, edges: Edge[], finite: string): Bin[] {
  const bins = edges.slice(1).map((end, at): Bin => {
    const [isFirst, isLast] = [at === 0, at === edges.length - 2];
    const bounds = [
      ...(isFirst ? [] : [`${sql} >= ${edges[at]?.sql ?? ""}`]),
      ...(isLast ? [] : [`${sql} < ${end.sql}`]),
      ...((isFirst || isLast) && finite !== "true" ? [finite] : []),
    ];
    return {
      role: "range",
      label: `${edges[at]?.label ?? ""} to <${end.label}`,
      condition: bounds.join(" AND "),
    };
  });
  return [...bins, { role: "rest", label: "NaN or infinite", condition: `NOT ${finite}` }];
}

async function valueBins(job: SummaryJob, { sql, type }: Measure, inOrder: boolean): Promise<Bin[]> {
  const top = await job.database.values(
    `SELECT value, value::VARCHAR FROM (
       SELECT value, count(*) AS frequency FROM (SELECT ${sql} AS value FROM (${job.rows})) WHERE value IS NOT NULL GROUP BY 1
       ORDER BY 2 DESC, 1 LIMIT ${inOrder ? FEW_VALUES : TOP_VALUES})
     ORDER BY ${inOrder ? "" : "frequency DESC,"} value`,
    job.signal,
  );
  if (top.length === 0) return [];
  // As text where a literal has no such type, as for bytes.
  const subject = ["struct", "binary", "other"].includes(type.kind) ? `${sql}::VARCHAR` : sql;
  const literals = top.map(([, text]) => literal(text as string));
  const skips = inOrder ? skipsBetween(top.map(([value]) => Number(value))) : undefined;
  const bins = top.map(([value = null], at): Bin => ({
    ...(skips && { skips: skips[at] }),
    role: "value",
    label: labelOf(type, value),
    condition: `${subject} = ${literals[at] ?? ""}`,
  }));
  return [
    ...bins,
    { role: "rest", label: "other values", condition: `${subject} NOT IN (${literals.join(", ")})` },
  ];
}

/** The empty places before each value on a linear axis. Undefined if they would not fit one. */
function skipsBetween(values: number[]): number[] | undefined {
  const gaps = values.slice(1).map((value, at) => value - (values[at] ?? value));
  const steps = gaps.map((gap) => gap / Math.min(...gaps));
  // Months are not quite of one length.
  const isRegular = steps.every((step) => Math.abs(step - Math.round(step)) < 0.15);
  const places = steps.reduce((sum, step) => sum + step, 0);
  return gaps.length > 0 && isRegular && places < 2 * FEW_VALUES
    ? [0, ...steps.map((step) => Math.round(step) - 1)]
    : undefined;
}

function labelOf(type: DataType, value: Value): string {
  const cell = shortCell(type, value) ?? "null";
  return typeof cell === "string" ? cell : `${cell.start}…`;
}

/** Counts by the very conditions that a click on a bar filters by, so the two always agree. */
async function countBins({ database, rows, breakdown, signal }: SummaryJob, bins: Bin[]): Promise<Bar[]> {
  const cases = bins.map(({ condition }, at) => `WHEN ${condition} THEN ${at}`).join(" ");
  const group = breakdown ? `${identifier(breakdown.groupBy)}::VARCHAR` : "''";
  const means = (breakdown?.means ?? []).map((name) => `, avg(TRY_CAST(${identifier(name)} AS DOUBLE))`);
  const counts = await database.values(
    `SELECT CASE ${cases} END, ${group}, count(*)${means.join("")} FROM (${rows}) GROUP BY 1, 2 ORDER BY 2`,
    signal,
  );
  return bins.map((bin, at) => {
    const groups = counts
      .filter(([index]) => index === at)
      .map(([, name, count, ...values]) => ({
        name: String(name),
        count: Number(count),
        means: values as (number | null)[],
      }));
    return { ...bin, count: groups.reduce((sum, { count }) => sum + count, 0), ...(breakdown && { groups }) };
  });
}
