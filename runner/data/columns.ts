import { join } from "node:path";
import { Failure } from "../base/errors.ts";
import { Database } from "./database.ts";
import { withKind } from "./declared-columns.ts";
import { readDeltaLog } from "./delta/log.ts";
import { deltaColumns } from "./delta/plain.ts";
import { tableFormatOf } from "./table-formats.ts";
import { listDataFiles, type DataFile } from "./files.ts";
import { detectFormat } from "./detect-format.ts";
import { isTyped, NeedsSpark, type DatasetOptions } from "./formats/formats.ts";
import { convertText } from "./import.ts";
import { pathLiteral } from "./sql.ts";
import { openTable } from "./table/open.ts";
import { columnsOf } from "./table/source.ts";
import type { Column } from "./table/table.ts";
import { kindOf, typeName, type ColumnKind, type NamedType } from "./values/types.ts";

export interface ColumnDescription {
  name: string;
  /** As Spark spells it. */
  type: string;
  kind: ColumnKind;
  /** The names of a vector's slots, where the file has them. */
  slots?: string[];
}

/** A dataset's columns. Text is judged quickly, by the start of its first file. */
export async function describeColumns(path: string, options: DatasetOptions): Promise<ColumnDescription[]> {
  const logged = options.format ?? tableFormatOf(path);
  if (logged === "delta") return deltaColumns(await readDeltaLog(path, options.version)).map(withKind);
  if (logged === "iceberg") throw new NeedsSpark(path, "it is an Iceberg table");
  const files = await listDataFiles(path);
  const format = await detectFormat(files, options.format);
  const columns: Column[] = isTyped(format)
    ? await storedColumns(path, options)
    : await textColumns([files.find(({ size }) => size > 0) ?? files[0] ?? []].flat(), {
        ...options,
        format,
      });
  return columns.map(({ name, type, slots }) => ({ name, type: typeName(type), kind: kindOf(type), slots }));
}

async function storedColumns(path: string, options: DatasetOptions): Promise<Column[]> {
  const table = await openTable({ path, options });
  try {
    return (await table.select({})).columns;
  } finally {
    await table.close();
  }
}

async function textColumns(files: DataFile[], options: DatasetOptions): Promise<NamedType[]> {
  const database = await Database.open();
  try {
    const conversion = { files, options, outFile: join(database.scratch, "sample.parquet") };
    // A sample can end inside a JSON array or a quoted field.
    await convertText(database, { ...conversion, sampleOnly: true }).catch((error: unknown) => {
      if (!(error instanceof Failure)) throw error;
      return convertText(database, conversion);
    });
    return columnsOf(
      database,
      await database.fields(`FROM read_parquet(${pathLiteral(conversion.outFile)})`),
    );
  } finally {
    await database.close();
  }
}
