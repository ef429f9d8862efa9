import type { ColumnDescription } from "../../../data/columns.ts";
import { linkScore, measuresAmong, type Material, type SideTable } from "../material.ts";
import * as python from "../python.ts";
import { firstKey, need, timeOf, type Scaffold } from "../scaffold.ts";

/** The columns by which a table's events belong to a row. */
interface Link {
  table: SideTable;
  ours: string;
  theirs: string;
}

const DECLARATION = `another dataset with a \`time\`. Add yours to featureloom.yaml, like this:
  orders: {path: data/orders.csv, time: ordered_at}
Then run this again`;

export const events: Scaffold = {
  summary: "Counts, means and recency over each key's earlier events in another dataset",
  write(name, material) {
    timeOf(material);
    const { table, ours, theirs } = linkOf(material);
    const others = table.columns.filter((column) => ![theirs, table.time].includes(column.name));
    const [measure] = measuresAmong(others.filter((column) => linkScore(column) === 0));
    const by = ours === theirs ? python.text(ours) : `{${python.text(ours)}: ${python.text(theirs)}}`;
    const statistics = measure
      ? `of=${python.text(measure.name)},\n        stats=["count", "mean", "since_last"]`
      : 'stats=["count", "since_last"]';
    return `from pyspark.sql import DataFrame

import featureloom


def ${name}(raw_data: DataFrame) -> DataFrame:
    """What the same key did strictly before each row, as far as it was known by then.

    \`of\` may be Spark SQL, and \`where\` chooses among the events. If they arrive late, or their time is
    only a date, give their dataset a \`known_after\`.
    """
    return featureloom.history(
        raw_data,
        events=${python.text(table.name)},
        by=${by},
        ${statistics},
        windows=["7d", "28d", "91d"],
        name=${python.text(name)},
    )
`;
  },
};

function linkOf(material: Material): Link {
  const timed = material.sideTables.filter(({ time }) => time !== undefined);
  const first = need(timed[0], DECLARATION);
  const [best] = timed.flatMap((table) => linksTo(table, material)).toSorted((a, b) => b.score - a.score);
  if (best) return best;
  const table = need(
    timed.find(({ columns }) => columns.length === 0),
    `a key of the same name and type in the rows and in "${first.name}", and none was found. Check the types, ` +
      `or write featureloom.history(raw_data, events="${first.name}", by={"their name in the rows": "in the events"})`,
  );
  return { table, ours: firstKey(material), theirs: firstKey(material) };
}

function linksTo(table: SideTable, { columns, dataset, time }: Material): (Link & { score: number })[] {
  const keys = table.columns.filter((column) => column.name !== table.time && linkScore(column) > 0);
  return keys.flatMap((theirs) =>
    columns
      .filter((ours) => ours.name !== time && ours.kind === theirs.kind)
      .flatMap((ours) => {
        const [our, their] = [subjectOf(ours, dataset), subjectOf(theirs, table.name)];
        // As `home_team` is a `team`.
        if (!`_${our}`.endsWith(`_${their}`)) return [];
        const score = linkScore(theirs) + Number(our === their) / 2;
        return [{ table, ours: ours.name, theirs: theirs.name, score }];
      }),
  );
}

/** `customer`, for `customer_id`, `CustomerID`, and the `id` of `customers`. */
function subjectOf({ name }: ColumnDescription, dataset: string): string {
  const words = name
    .replace(/([a-z])([A-Z])| /g, (_, last = "", next = "") => `${last}_${next}`)
    .toLowerCase();
  return words === "id" ? dataset.toLowerCase().replace(/s$/, "") : words.replace(/_id$/, "");
}
