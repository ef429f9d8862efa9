import type { ColumnDescription } from "../../../data/columns.ts";
import type { Material } from "../material.ts";
import * as python from "../python.ts";
import type { Scaffold } from "../scaffold.ts";

export const column: Scaffold = {
  summary: "One value from each row's own columns, in PySpark",
  write: (name, material) => `from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F


def ${name}(raw_data: DataFrame) -> Column:
    """One value for each row. For several features, return a dict of columns."""
    return ${expression(material)}
`,
};

/** Something that trees cannot work out from the listed columns, so that the first verdict says something. */
function expression({ measures, keys: [key], time, columns }: Material): string {
  const [first, second] = relatedPair(measures) ?? measures;
  if (first && second) return `F.try_divide(${python.column(first.name)}, ${python.column(second.name)})`;
  if (time !== undefined) return `F.dayofweek(${python.column(time)})`;
  const other = key ?? columns[0];
  return other ? `F.length(F.col(${python.column(other.name)}).cast("string"))` : "F.lit(0)";
}

/** Two whose names share a word, such as `price` and `list_price`. */
function relatedPair(measures: ColumnDescription[]): ColumnDescription[] | undefined {
  const words = ({ name }: ColumnDescription): string[] => name.toLowerCase().match(/\p{L}{3,}/gu) ?? [];
  for (const first of measures) {
    const second = measures.find(
      (it) => it !== first && words(it).some((word) => words(first).includes(word)),
    );
    if (second) return [first, second].sort((a, b) => a.name.length - b.name.length);
  }
  return undefined;
}
