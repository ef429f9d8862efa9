import { isRemote, namesNoFiles } from "../../base/locations.ts";
import type { DatasetSource } from "../../contract/requests.ts";
import type { Dataset } from "../file/dataset-schema.ts";
import { files } from "./files.ts";
import { formatAt } from "./places.ts";
import type { Source } from "./source.ts";
import { table } from "./table.ts";
import { url } from "./url.ts";

export const SOURCES: Record<DatasetSource["kind"], Source> = { files, url, table };

export function kindOf(dataset: Dataset, location: string): DatasetSource["kind"] {
  const format = formatAt(dataset, location);
  if (namesNoFiles(location) || format === "delta" || format === "iceberg") return "table";
  return isRemote(location) ? "url" : "files";
}
