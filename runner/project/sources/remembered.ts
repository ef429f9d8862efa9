// Datasets' columns, kept so that the editor can ask on every keystroke.
import path from "node:path";
import * as z from "zod";
import { seenColumnSchema, type SeenColumn } from "../../contract/stored.ts";
import type { ColumnDescription } from "../../data/columns.ts";
import { withKind } from "../../data/declared-columns.ts";
import { readingOptions, type Dataset } from "../file/dataset-schema.ts";
import { datasetLocation, type Project } from "../file/project.ts";
import { createStore, readJson, writeJson } from "../store/files.ts";
import { digestOf } from "../store/fingerprints.ts";

const seenSchema = z.object({ format: z.literal(1), columns: z.array(seenColumnSchema) });

/** The last answer for each path. */
const answers = new Map<string, { question: string; columns: Promise<ColumnDescription[]> }>();

/** Of data on this machine, which is read again once `state` has changed. */
export async function rememberedColumns(
  location: string,
  dataset: Dataset,
  state: unknown,
): Promise<ColumnDescription[]> {
  // DuckDB is loaded only when it is needed.
  const { describeColumns } = await import("../../data/columns.ts");
  const options = readingOptions(dataset);
  const question = JSON.stringify([options, state]);
  let answer = answers.get(location);
  if (answer?.question !== question) {
    answer = { question, columns: describeColumns(location, options) };
    answers.set(location, answer);
    answer.columns.catch(() => answers.delete(location));
  }
  return answer.columns;
}

/** Of data that only Spark can read, as Spark last saw them. */
export async function seenColumns(project: Project, name: string): Promise<ColumnDescription[] | undefined> {
  return (await readJson(fileOf(project, name), seenSchema))?.columns.map(withKind);
}

export async function keepSeenColumns(project: Project, name: string, columns: SeenColumn[]): Promise<void> {
  await createStore(project.localStore);
  await writeJson(fileOf(project, name), { format: 1, columns });
}

function fileOf(project: Project, name: string): string {
  const key = digestOf([datasetLocation(project, name), readingOptions(project.datasets[name] ?? {})]);
  return path.join(project.localStore, "columns", `${key}.json`);
}
