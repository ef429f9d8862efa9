// The columns of data around which a project is about to be started.
import { Cancelled, Failure, UsageError } from "../base/errors.ts";
import { isRemote, namesNoFiles } from "../base/locations.ts";
import { withScratch } from "../base/system/scratch.ts";
import type { RunEvent } from "../contract/events.ts";
import { describeColumns, type ColumnDescription } from "../data/columns.ts";
import { withKind } from "../data/declared-columns.ts";
import { NeedsSpark, type Format } from "../data/formats/formats.ts";
import { projectFromText } from "../project/file/project.ts";
import { PROJECT_FILE } from "../project/file/schema.ts";
import { secretsInside } from "../project/file/secrets.ts";
import { variablesIn } from "../project/file/variables.ts";
import { placeKeys } from "../project/scaffolds/project-file.ts";
import type { Session } from "../spark/session.ts";
import type { SetupOptions } from "../spark/toolchain/cache.ts";
import { previewRemote } from "./remote-preview.ts";

/** `session` is for data that only Spark can read. */
export type Reader = SetupOptions & { session?: Session };

export function isElsewhere(location: string): boolean {
  return isRemote(location) || location.startsWith("jdbc:");
}

/** Spark is started only for a format that needs it. It may lack settings that the new project has yet to get. */
export async function columnsAt(
  location: string,
  format: Format | undefined,
  { session, ...setup }: Reader,
  notes: string[],
): Promise<ColumnDescription[]> {
  if (location.startsWith("jdbc:")) checkDatabase(location);
  if (!isElsewhere(location)) {
    try {
      return await describeColumns(location, { format });
    } catch (error) {
      if (!(error instanceof NeedsSpark)) throw error;
    }
  }
  if (!session || (isRemote(location) && !format && !namesNoFiles(location))) return [];
  const project = projectFromText(
    process.cwd(),
    JSON.stringify({ datasets: { new: placeKeys({ location, format }) } }),
  );
  const onEvent = ({ message }: RunEvent): void => setup.onProgress?.(message);
  try {
    const { columns } = await withScratch((localStore) =>
      previewRemote(
        { project: { ...project, localStore }, session, signal: setup.signal, onEvent },
        { path: "dataset://new", limit: 0 },
      ),
    );
    return columns.map(withKind);
  } catch (error) {
    if (!(error instanceof Failure) || error instanceof Cancelled || !isElsewhere(location)) throw error;
    notes.push(`The columns could not be read, so fill them in. ${error.message}`);
    return [];
  }
}

function checkDatabase(location: string): void {
  if (!location.includes("#"))
    throw new UsageError(
      "usage",
      "Name the table after the database's URL, as in jdbc:postgresql://host/shop#orders.",
    );
  if (secretsInside(location).some((secret) => variablesIn(secret).length === 0)) {
    const remedy = "Name a variable of the environment in its place, as in password=%(PGPASSWORD)s.";
    throw new UsageError("usage", `The password would be written to ${PROJECT_FILE}. ${remedy}`);
  }
}
