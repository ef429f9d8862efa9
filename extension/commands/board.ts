// The ideas of an experiment, and taking one up.
import { adopt, describeAdopted } from "../../runner/operations/adopt.ts";
import { updateBoard } from "../../runner/operations/board.ts";
import { writeSuggestion } from "../../runner/operations/suggest.ts";
import { discoverExtractors } from "../../runner/project/extractors/discover.ts";
import type { Project } from "../../runner/project/file/project.ts";
import { readRun } from "../../runner/project/runs/records.ts";
import { storedSuggestions } from "../../runner/project/runs/stored-results.ts";
import { notify } from "../notify.ts";
import { boardPage } from "../runs/board.ts";
import { adoptionIn } from "../runs/results.ts";
import type { Subject } from "../subject.ts";
import { chooseExtractor, experimentOf } from "./choices.ts";
import type { Services } from "./services.ts";

export async function showBoard(services: Services, project: Project, subject: Subject): Promise<void> {
  const experiment = await experimentOf(services, project, subject);
  services.board.show(project.root, await boardPage(project, experiment));
}

/** The open board follows each verdict as it comes. */
export async function bringBoardUpToDate(
  services: Services,
  project: Project,
  subject: Subject,
): Promise<void> {
  const experiment = await experimentOf(services, project, subject);
  const task = { root: project.root, title: `board ${experiment} --update` };
  const failures = await services.jobs.run(project, task, (context) => updateBoard(context, experiment));
  for (const { feature, error } of failures) notify("error", `${feature} failed: ${error.message}`);
}

/** Adopts what the subject adds and drops, else its extractor. Suggestions of its run are written first. */
export async function adoptFeatures(services: Services, project: Project, subject: Subject): Promise<void> {
  const { metrics, projects } = services;
  const { drop, run } = subject;
  const extractor =
    (subject.add ?? drop) ? undefined : (subject.extractor ?? (await chooseExtractor(project)));
  const add = extractor === undefined ? subject.add : [extractor];
  const experiment = await experimentOf(services, project, { ...subject, extractor });
  const suggestions =
    run === undefined ? [] : (storedSuggestions(await readRun(project, run))?.suggestions ?? []);
  // One that was written already may have been edited since.
  const written = suggestions.length > 0 ? await discoverExtractors(project) : [];
  for (const suggestion of suggestions.filter(({ name }) => add?.includes(name))) {
    if (!written.some(({ name, file }) => name === suggestion.name && file === suggestion.file))
      await writeSuggestion(project, suggestion);
  }

  notify("info", describeAdopted(await adopt(project, { experiment, add, drop })));
  projects.forget(project.root);
  const { root, content } = metrics.shown ?? {};
  if (root === project.root && content?.kind === "run" && content.adoption?.experiment === experiment)
    metrics.update({ ...content, adoption: await adoptionIn(await projects.open(root), experiment) });
}
