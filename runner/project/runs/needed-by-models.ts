import { Failure } from "../../base/errors.ts";
import type { Project } from "../file/project.ts";
import { children } from "../store/files.ts";
import { loadRun, runFolder, runIds } from "./records.ts";

/** The entries, relative to the store, that saved models need. It fails where that cannot be known, as while a run is going on. */
export async function neededByModels(project: Project): Promise<string[]> {
  const needed: string[] = [];
  for (const id of await runIds(project)) {
    const record = await loadRun(project, id);
    if (record?.status === "running") {
      throw new Failure("store-busy", `\`${record.title}\` is still running. Clean when it has ended.`);
    }
    if (!record && (await children(runFolder(project, id))).includes("model")) {
      const remedy = "Repair or delete that folder, then clean again.";
      const cause = `The record in ${runFolder(project, id)} cannot be read, so what its model needs is unknown.`;
      throw new Failure("damaged-run", `${cause} ${remedy}`);
    }
    needed.push(...(record?.keeps ?? []));
  }
  return needed;
}
