// Whoever tries many ideas on the same test rows ends up keeping those that suit these rows by chance.
import path from "node:path";
import * as z from "zod";
import type { SendOptions } from "../../contract/events.ts";
import type { Evaluation } from "../../contract/results.ts";
import { experimentNamed, type Project } from "../file/project.ts";
import { readJson, writeJson } from "../store/files.ts";

const MOST_TRIES = 20;

const triesSchema = z.object({ format: z.literal(1), models: z.array(z.string()) });

/** Notes the models that these test rows have judged, and warns once there are many. */
export async function countTry(
  { project, onEvent }: SendOptions & { project: Project },
  experiment: string,
  { provenance, candidates }: Pick<Evaluation, "provenance" | "candidates">,
): Promise<void> {
  const file = path.join(project.localStore, "tries", `${provenance.testRows}.json`);
  const tried = candidates.length > 0 ? candidates : [provenance];
  const before = (await readJson(file, triesSchema))?.models ?? [];
  const models = [...new Set([...before, ...tried.map(({ model }) => model)])];
  await writeJson(file, { format: 1, models });
  if (models.length <= MOST_TRIES || experimentNamed(project, experiment).split.holdout !== undefined) return;
  const message =
    `${models.length} candidates have been tried on these test rows, so the best of them looks better than ` +
    "it is. Set rows aside with `split: {holdout: …}`, which only `train` scores.";
  onEvent?.({ type: "warning", code: "test-reused", message });
}
