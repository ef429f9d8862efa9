// Delta, Iceberg, catalog and database tables. The driver finds their snapshots, and copies those that have none.
import { existsSync } from "node:fs";
import { Failure } from "../../base/errors.ts";
import { isRemote } from "../../base/locations.ts";
import type { DatasetSource } from "../../contract/requests.ts";
import { withKind } from "../../data/declared-columns.ts";
import { findCommit, missingVersion } from "../../data/delta/commits.ts";
import { datasetOptions, pick } from "../file/project.ts";
import { withSecretsMasked } from "../file/secrets.ts";
import { digestOf } from "../store/fingerprints.ts";
import { databaseAt } from "./databases.ts";
import { formatAt } from "./places.ts";
import { lastRefresh } from "./refreshes.ts";
import { rememberedColumns } from "./remembered.ts";
import type { Source } from "./source.ts";

/** Left to itself, PostgreSQL's driver would hold a whole table in memory. */
const ROWS_AT_ONCE = "10000";

export const table: Source = {
  async inspect(project, name, unread) {
    const [dataset, { origin }] = [pick("dataset", project.datasets, name), unread];
    const declared = formatAt(dataset, origin);
    const format = origin.startsWith("table://")
      ? "catalog"
      : declared === "jdbc" || declared === "delta"
        ? declared
        : "iceberg";
    if (!isRemote(origin) && !existsSync(origin))
      throw new Failure("no-data", `Nothing was found at ${origin}. Check the path.`);
    const { plain, secret } = datasetOptions(project, name);
    const source: DatasetSource = {
      ...unread,
      format,
      paths: [origin],
      options:
        format === "jdbc" ? { ...databaseOptions(origin, dataset.query !== undefined), ...plain } : plain,
      columns: dataset.columns ?? null,
      table: {
        version: dataset.version ?? null,
        known: format === "delta" && !isRemote(origin) ? await commitOf(origin, dataset.version) : null,
        secrets: Object.fromEntries(Object.entries(secret).map(([key, { variable }]) => [key, variable])),
        connection: secret.url ? digestOf(withSecretsMasked(secret.url.value)) : "",
        refreshed: await lastRefresh(project, origin),
      },
    };
    return { source, fingerprint: digestOf(source), content: digestOf(source.columns), parts: [] };
  },

  async columns(dataset, location) {
    if (dataset.columns)
      return Object.entries(dataset.columns).map(([name, type]) => withKind({ name, type }));
    if (isRemote(location) || formatAt(dataset, location) !== "delta") return undefined;
    return rememberedColumns(location, dataset, await commitOf(location, dataset.version));
  },
};

function databaseOptions(origin: string, isQuery: boolean): Record<string, string> {
  const what = origin.slice(origin.indexOf("#") + 1);
  const driver = databaseAt(origin)?.driver;
  // Spark puts a query in brackets, which a closing semicolon or comment would break.
  const rows: Record<string, string> = isQuery
    ? { query: `${what.replace(/;\s*$/, "")}\n` }
    : { dbtable: what };
  return { ...rows, fetchsize: ROWS_AT_ONCE, ...(driver && { driver }) };
}

async function commitOf(
  table: string,
  asked: string | undefined,
): Promise<{ version: string; state: string }> {
  const commit = await findCommit(table, asked);
  if (!commit) throw missingVersion(table, asked);
  return { version: String(commit.version), state: commit.state };
}
