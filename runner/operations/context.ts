import type { SendOptions } from "../contract/events.ts";
import type { Snapshot } from "../contract/stored.ts";
import type { Session } from "../spark/session.ts";
import type { Project } from "../project/file/project.ts";

/** What the command line and the editor hand to every operation that uses Spark. */
export interface Context extends SendOptions {
  project: Project;
  session: Session;
  /** Called once the run has a record. */
  onRun?: (id: string) => void;
  /** Called when a run that has read tables succeeds. */
  onSnapshots?: (snapshots: Snapshot[]) => void;
}
