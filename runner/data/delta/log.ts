// A Delta table at one version, by replaying its log.
import { readFile } from "node:fs/promises";
import * as z from "zod";
import { Failure } from "../../base/errors.ts";
import { Database } from "../database.ts";
import { pathLiteral } from "../sql.ts";
import { findCommit, logFiles, missingVersion } from "./commits.ts";

const fileSchema = z.object({
  path: z.string(),
  partitionValues: z.record(z.string(), z.string().nullable()).nullish(),
  deletionVector: z.object({ pathOrInlineDv: z.string(), offset: z.number().nullish() }).nullish(),
});
type LoggedFile = z.infer<typeof fileSchema>;

const metadataSchema = z.object({
  schemaString: z.string(),
  partitionColumns: z.array(z.string()),
  configuration: z.record(z.string(), z.string().nullable()).nullish(),
});

const actionSchema = z.object({
  add: fileSchema.nullish(),
  remove: fileSchema.nullish(),
  metaData: metadataSchema.nullish(),
  protocol: z.object({ readerFeatures: z.array(z.string()).nullish() }).nullish(),
});

export interface DeltaVersion {
  version: number;
  metadata: z.infer<typeof metadataSchema>;
  /** What a reader must understand. */
  features: string[];
  files: LoggedFile[];
}

export async function readDeltaLog(
  table: string,
  asked?: string,
  signal?: AbortSignal,
): Promise<DeltaVersion> {
  const commit = await findCommit(table, asked);
  if (!commit) throw missingVersion(table, asked);
  const { checkpoint, commits } = await logFiles(table, commit.version);
  const files = new Map<string, LoggedFile>();
  let metadata: DeltaVersion["metadata"] | undefined;
  let features: string[] = [];
  const replay = (lines: string[], origin: string): void => {
    for (const { add, remove, metaData, protocol } of lines.map((line) => actionIn(line, origin))) {
      if (remove) files.delete(keyOf(remove));
      if (add) files.set(keyOf(add), add);
      if (protocol) features = protocol.readerFeatures ?? [];
      metadata = metaData ?? metadata;
    }
  };
  if (checkpoint[0]) replay(await checkpointLines(checkpoint, signal), checkpoint[0]);
  for (const file of commits)
    replay(
      (await readFile(file, "utf8")).split("\n").filter((it) => it.trim()),
      file,
    );
  if (!metadata) throw damaged(`The log of ${table}`);
  return { version: commit.version, metadata, features, files: [...files.values()] };
}

/** One commit may remove a file and add it again with another deletion vector, in either order. */
function keyOf({ path, deletionVector }: LoggedFile): string {
  return JSON.stringify([path, deletionVector?.pathOrInlineDv, deletionVector?.offset]);
}

function actionIn(line: string, origin: string): z.infer<typeof actionSchema> {
  try {
    return actionSchema.parse(JSON.parse(line));
  } catch {
    throw damaged(origin);
  }
}

function damaged(what: string): Failure {
  return new Failure("unreadable-data", `${what} is damaged. Restore it, or name an earlier \`version\`.`);
}

async function checkpointLines(parts: string[], signal?: AbortSignal): Promise<string[]> {
  const database = await Database.open();
  try {
    const scan = `read_parquet([${parts.map(pathLiteral).join(", ")}], hive_partitioning = false, union_by_name = true)`;
    const rows = await database.rows(`SELECT to_json(actions) FROM (FROM ${scan}) actions`, signal);
    return rows.map(([line]) => z.string().parse(line));
  } finally {
    await database.close();
  }
}
