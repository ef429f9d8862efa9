import path from "node:path";
import { extract } from "../../runner/operations/extract.ts";
import { listExtractors } from "../../runner/operations/list.ts";
import type { Project } from "../../runner/project/file/project.ts";
import { listRuns } from "../../runner/project/runs/records.ts";
import { storedExtraction } from "../runs/stored-extraction.ts";
import { chooseExtractor } from "./choices.ts";
import type { Services } from "./services.ts";
import type { Subject } from "../subject.ts";
import { showWarnings } from "../notify.ts";

const RUNS_SEARCHED = 50;

/** Computes an extractor, and shows its columns beside the source rows. */
export async function runExtractor(
  { jobs, results, experiments }: Services,
  project: Project,
  subject: Subject,
  force = false,
): Promise<void> {
  const extractor = subject.extractor ?? (await chooseExtractor(project));
  const experiment = subject.experiment ?? (await experiments.of(project, extractor));
  const task = { root: project.root, title: `extract ${extractor}`, extractor };
  const result = await jobs.run(project, task, (context) =>
    extract(context, { names: [extractor], experiment, force }),
  );
  showWarnings(result.warnings);
  await results.showColumns(project, result, [extractor]);
}

/** Shows a dataset, or an extractor's columns. While those are fresh, Spark is not asked. */
export async function preview(services: Services, project: Project, subject: Subject): Promise<void> {
  if (subject.dataset !== undefined) return services.results.showDataset(project, subject.dataset);
  const extractor = subject.extractor ?? (await chooseExtractor(project));
  const experiment = subject.experiment ?? (await services.experiments.of(project, extractor));
  const fresh = (await listExtractors(project, () => experiment)).find(
    ({ name }) => name === extractor,
  )?.path;
  for (const record of fresh ? await listRuns(project, RUNS_SEARCHED) : []) {
    const extraction = record.experiment === experiment ? storedExtraction(record) : undefined;
    if (!extraction?.extractors.some((report) => path.normalize(report.path) === fresh)) continue;
    return services.results.showColumns(project, extraction, [extractor]);
  }
  await runExtractor(services, project, { extractor, experiment });
}
