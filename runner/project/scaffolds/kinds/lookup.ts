import { isIdentifying, measuresAmong, type Material, type SideTable } from "../material.ts";
import * as python from "../python.ts";
import { firstKey, type Scaffold } from "../scaffold.ts";

interface Side {
  /** Python for the frame. */
  source: string;
  keys: string[];
  measure: string | undefined;
}

export const lookup: Scaffold = {
  summary: "Columns joined from a side table, with its keys checked",
  write(name, material) {
    const { source, keys, measure } = sideTable(material) ?? trainingRows(material);
    const summary = measure === undefined ? 'F.count("*")' : `F.avg(${python.column(measure)})`;
    return `from pyspark.sql import DataFrame
from pyspark.sql import functions as F

import featureloom


def ${name}(raw_data: DataFrame) -> DataFrame:
    """Adds the columns of a table that has one row for each key. Rows without a match get null."""
    side = ${source}
    table = side.groupBy(${keys.map(python.column).join(", ")}).agg(${summary}.alias(${python.text(name)}))
    return featureloom.lookup(raw_data, table, on=${python.list(keys.map(python.text))})
`;
  },
};

/** The first other dataset that shares a likely key with the rows. */
function sideTable({ columns, time, sideTables }: Material): Side | undefined {
  for (const table of sideTables) {
    const { name: dataset, columns: theirs } = table;
    const isShared = (their: (typeof theirs)[number]): boolean =>
      columns.some(({ name, kind }) => name === their.name && kind === their.kind);
    const keys = theirs.filter((column) => isShared(column) && isIdentifying(column)).map(({ name }) => name);
    const [measure] = measuresAmong(theirs.filter((column) => !isShared(column)));
    const source = `featureloom.dataset(${python.text(dataset)})`;
    if (keys.length > 0 && isKnownInTime(table, keys, time)) return { source, keys, measure: measure?.name };
  }
  return undefined;
}

/** A summary of events by their key alone would take in those after the row. */
function isKnownInTime(table: SideTable, keys: string[], time: string | undefined): boolean {
  if (table.time === undefined || time === undefined || table.known_ahead === "always") return true;
  return table.time === time && keys.includes(time) && table.known_after === undefined;
}

function trainingRows(material: Material): Side {
  const key = firstKey(material);
  return {
    source: 'featureloom.training_data()  # or featureloom.dataset("name")',
    keys: [key],
    measure: material.measures.find(({ name }) => name !== key)?.name,
  };
}
