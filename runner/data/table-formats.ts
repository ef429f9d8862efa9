import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { Failure } from "../base/errors.ts";

export const DELTA_LOG = "_delta_log";
const TITLES = { delta: "Delta Lake", iceberg: "Iceberg", hudi: "Hudi" };

/** A table's log says which of its files count. The others hold rows that were deleted or replaced. */
export function refuseLoggedTables(files: string[]): void {
  const checked = new Set<string>();
  for (const file of files.filter((path) => path.endsWith(".parquet"))) {
    for (let folder = dirname(file); !checked.has(folder); folder = dirname(folder)) {
      checked.add(folder);
      const format = tableFormatOf(folder) ?? (existsSync(join(folder, ".hoodie")) ? "hudi" : undefined);
      if (format === undefined) continue;
      const remedy =
        format === "hudi"
          ? "Name it as a `table` of a catalog, or write its current rows to a Parquet folder."
          : "Name that very folder, with no other `format`, and choose rows with `where`.";
      throw new Failure(
        "table-format",
        `${folder} is a table in the ${TITLES[format]} format. As plain Parquet it would show deleted and replaced ` +
          `rows too. ${remedy}`,
      );
    }
  }
}

export function tableFormatOf(folder: string): "delta" | "iceberg" | undefined {
  if (existsSync(join(folder, DELTA_LOG))) return "delta";
  const isMetadata = (name: string): boolean => /\.metadata\.json(\.gz)?$/.test(name);
  return isMetadata(folder) || namesIn(join(folder, "metadata")).some(isMetadata) ? "iceberg" : undefined;
}

/** The file that a folder begins with, found without listing the whole tree. Of anything else, its own path. */
export function firstFileIn(location: string): string {
  const first = namesIn(location).find((name) => !/^[._]/.test(name));
  return first === undefined ? location : firstFileIn(join(location, first));
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}
