import type { Material } from "../material.ts";
import * as python from "../python.ts";
import { need, type Scaffold } from "../scaffold.ts";

const DOCUMENT = /page|doc|hit|item/i;

const DECLARATION = `a dataset of two columns, an id and a time. Add yours to featureloom.yaml, like this:
  pages: {path: data/pages.tsv, header: false, columns: {page_id: long, created: string}}
Then run this again`;

export const dump: Scaffold = {
  summary: "A page's age, from a database dump of ids and timestamps",
  write(name, material) {
    const { dataset, id, stamp } = need(findDump(material), DECLARATION);
    const candidates = material.keys.filter(({ kind }) => kind === id.kind).map((key) => key.name);
    const key = need(
      candidates.find((key) => key === id.name) ??
        candidates.find((key) => DOCUMENT.test(key)) ??
        candidates[0],
      `a column of the rows that matches ${dataset}.${id.name}, which is of type ${id.type}. Check both types`,
    );
    const seconds = (column: string): string =>
      `F.unix_seconds(featureloom.parse_time(${python.text(column)}))`;
    const [meaning, since] =
      material.time === undefined
        ? ["The page's timestamp, in days since 1970", 'F.col("dump_seconds")']
        : [
            "The page's age in days at the time of the row",
            `(${seconds(material.time)} - F.col("dump_seconds"))`,
          ];
    const [known, remark] =
      material.time === undefined
        ? ["days", ""]
        : ["F.when(days >= 0, days)", "\n    # That a page would be made later was not yet known."];
    return `from pyspark.sql import DataFrame
from pyspark.sql import functions as F

import featureloom


def ${name}(raw_data: DataFrame) -> DataFrame:
    """${meaning}. A page that the dump lacks gets null."""
    pages = featureloom.dataset(${python.text(dataset)}).select(
        ${python.column(id.name)},
        ${seconds(stamp.name)}.alias("dump_seconds"),
    )
    rows = featureloom.lookup(raw_data, pages, on={${python.text(key)}: ${python.text(id.name)}})
    days = ${since} / 86_400${remark}
    return rows.select("_row", ${known}.alias(${python.text(name)}))
`;
  },
};

function findDump({ sideTables }: Material) {
  const pairs = sideTables.flatMap(({ name: dataset, columns: [id, stamp, ...more] }) =>
    id && stamp && more.length === 0 ? [{ dataset, id, stamp }] : [],
  );
  return (
    pairs.find(({ stamp }) => stamp.kind === "time" || /time|created|touched|date/i.test(stamp.name)) ??
    pairs[0]
  );
}
