import { mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { Database } from "../../../runner/data/database.ts";
import { Viewing } from "../../../runner/data/viewing/viewing.ts";
import { folderWith } from "./saved-files.ts";

const never = new AbortController().signal;

/** Opens data as the editor does, for as long as the test lasts. */
export function viewer(path: string, more = {}) {
  let notice: () => void;
  const changed = new Promise<void>((resolve) => (notice = resolve));
  const viewing = new Viewing({ path, ...more }, () => notice());
  onTestFinished(() => viewing.close());
  return {
    changed,
    ask: (name, asked, signal = never) => viewing.answers[name](asked, signal),
    copy: (area, withHeader) => viewing.copy(area, withHeader, never),
    export: (what, file, format = file.split(".").at(-1)) => viewing.export(what, { file, format }, never),
  };
}

/** What the grid would show. */
export async function shown(path: string, view = {}, { offset = 0, limit = 100, ...more } = {}) {
  const { ask } = viewer(path, more);
  const description = await ask("describe", { view });
  const columns = description.columns.map(({ name }) => name);
  return {
    ...description,
    schema: description.columns.map(({ name, type }) => `${name} ${type}`).join(", "),
    rows: await ask("cells", { view, offset, limit, columns }),
  };
}

/** A folder of Parquet files, each the result of a query. One query alone makes one file. */
export async function parquetFrom(queries: string | Record<string, string>) {
  if (typeof queries === "string") return join(await parquetFrom({ "t.parquet": queries }), "t.parquet");
  const folder = folderWith();
  const database = await Database.open();
  for (const [name, query] of Object.entries(queries)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    await database.writeParquet(query, join(folder, name));
  }
  await database.close();
  return folder;
}
