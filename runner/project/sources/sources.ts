import { isRemote } from "../../base/locations.ts";
import type { DatasetSource } from "../../contract/requests.ts";
import { files } from "./files.ts";
import type { Source } from "./source.ts";
import { url } from "./url.ts";

export const SOURCES: Record<DatasetSource["kind"], Source> = { files, url };

export function kindOf(location: string): DatasetSource["kind"] {
  return isRemote(location) ? "url" : "files";
}
