import { join } from "node:path";
import { Failure } from "../errors.ts";
import { Database } from "./database.ts";
import { listDataFiles } from "./files.ts";
import { detectFormat, type DatasetOptions } from "./format.ts";
import { convert } from "./import.ts";
import { pathLiteral } from "./sql.ts";
import { kindOf, typeName, type ColumnKind } from "./types.ts";

export interface ColumnDescription {
  name: string;
  /** As Spark spells it. */
  type: string;
  kind: ColumnKind;
}

/** A dataset's columns, judged quickly by the start of its first file. */
export async function describeColumns(path: string, options: DatasetOptions): Promise<ColumnDescription[]> {
  const all = await listDataFiles(path);
  const files = [all.find(({ size }) => size > 0) ?? all[0]].filter((file) => file !== undefined);
  const database = await Database.open();
  try {
    let parquet = files[0]?.path ?? path;
    if ((await detectFormat(files, options.format)) !== "parquet") {
      const conversion = { files, options, outFile: (parquet = join(database.scratch, "sample.parquet")) };
      // A sample can end inside a JSON array or a quoted field.
      await convert(database, { ...conversion, sampleOnly: true }).catch((error: unknown) => {
        if (!(error instanceof Failure)) throw error;
        return convert(database, conversion);
      });
    }
    const fields = await database.fields(`SELECT * FROM read_parquet(${pathLiteral(parquet)})`);
    return fields.map((field) => {
      const type = typeName(database.api, field.type);
      return { name: field.name, type, kind: kindOf(type) };
    });
  } finally {
    await database.close();
  }
}
