import type { DataFile } from "../files.ts";
import { identifier, literal } from "../sql.ts";

export interface PartitionColumn {
  name: string;
  /** DuckDB's. */
  type: string;
  /** One for each file. */
  values: (string | null)[];
}

/** The columns that the files' folders stand for. One that the files hold themselves is not repeated. */
export function partitionColumns(files: DataFile[], stored: string[]): PartitionColumn[] {
  const taken = new Set(stored.map((name) => name.toLowerCase()));
  const names = new Set(files.flatMap(({ partition }) => Object.keys(partition ?? {})));
  return [...names]
    .filter((name) => !taken.has(name.toLowerCase()))
    .map((name) => {
      const values = files.map(({ partition }) => partition?.[name] ?? null);
      const declared = files[0]?.partitionTypes?.[name];
      return { name, values, type: declared ?? typeOf(values.filter((value) => value !== null)) };
    });
}

/** SQL that adds the partition values of the file at `index` to a select list. */
export function partitionConstants(partitions: PartitionColumn[], index: number): string {
  return partitions
    .map(({ name, type, values }) => `, ${literal(values[index] ?? null)}::${type} AS ${identifier(name)}`)
    .join("");
}

/** A type only if it gives back the same text, so `month=01` and `id=007` stay text. */
function typeOf(values: string[]): string {
  const isDate = (value: string): boolean =>
    /^\d{4}-\d\d-\d\d$/.test(value) &&
    (new Date(value).toJSON() as string | null)?.startsWith(value) === true;
  if (values.length === 0) return "VARCHAR";
  if (values.every((value) => /^(0|-?[1-9]\d{0,17})$/.test(value))) {
    // As Spark has it.
    return values.every((value) => (Number(value) | 0) === Number(value)) ? "INTEGER" : "BIGINT";
  }
  if (values.every((value) => /^-?(0|[1-9]\d*)\.(0|\d*[1-9])$/.test(value) && value.length < 17))
    return "DOUBLE";
  return values.every(isDate) ? "DATE" : "VARCHAR";
}
