// When the user last asked for a table without versions to be read again. An earlier copy no longer counts.
import path from "node:path";
import * as z from "zod";
import type { Project } from "../file/project.ts";
import { createStore, readJson, writeJson } from "../store/files.ts";
import { digestOf } from "../store/fingerprints.ts";

const refreshSchema = z.object({ format: z.literal(1), asked: z.string() });

export async function lastRefresh(project: Project, location: string): Promise<string> {
  return (await readJson(fileOf(project, location), refreshSchema))?.asked ?? "";
}

export async function askForRefresh(project: Project, location: string): Promise<void> {
  await createStore(project.localStore);
  await writeJson(fileOf(project, location), { format: 1, asked: new Date().toISOString() });
}

function fileOf({ localStore }: Project, location: string): string {
  return path.join(localStore, "refreshes", `${digestOf(location)}.json`);
}
