// Reads a file's first and last page in a fresh process, and prints the seconds and memory that it took.
import { literal } from "../../runner/data/sql.ts";
import { Viewing } from "../../runner/data/viewing/viewing.ts";

const PAGE_ROWS = 200;

/** What the page asks of the extension. */
async function viewer(path: string) {
  const viewing = new Viewing({ path }, () => undefined);
  const { signal } = new AbortController();
  const columns = (await viewing.answers.describe({ view: {} }, signal)).columns.map(({ name }) => name);
  return {
    page: (offset: number) => viewing.answers.cells({ view: {}, offset, limit: PAGE_ROWS, columns }, signal),
    close: () => viewing.close(),
  };
}

/** DuckDB's quickest way to each page. */
async function bare(path: string) {
  const { DuckDBInstance } = await import("@duckdb/node-api");
  const connection = await (await DuckDBInstance.create()).connect();
  const rows = (offset: number) =>
    offset === 0 ? `LIMIT ${PAGE_ROWS}` : `WHERE file_row_number >= ${offset}`;
  return {
    page: async (offset: number) =>
      (await connection.runAndReadAll(`FROM read_parquet(${literal(path)}) ${rows(offset)}`)).getRows(),
    close: () => connection.closeSync(),
  };
}

async function main([name, path, rowCount]: string[]) {
  const started = performance.now();
  const reader = await { viewer, bare }[name](path);
  const timeOfPage = async (offset: number) => {
    if ((await reader.page(offset)).length !== PAGE_ROWS)
      throw new Error(`The page at ${offset} is not whole.`);
    return (performance.now() - started) / 1000;
  };
  const first = await timeOfPage(0);
  const last = (await timeOfPage(Number(rowCount) - PAGE_ROWS)) - first;
  console.log(JSON.stringify({ first, last, megabytes: process.resourceUsage().maxRSS / 1024 }));
  await reader.close();
}

void main(process.argv.slice(2));
