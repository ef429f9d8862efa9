import { Cancelled, toFailure } from "../../runner/base/errors.ts";
import { extractorOf } from "../../runner/base/names.ts";
import type { Context } from "../../runner/operations/context.ts";
import { evaluate, type EvaluateOptions } from "../../runner/operations/evaluate.ts";
import { flags } from "../../runner/operations/request/learning.ts";
import { onEachSave } from "../../runner/operations/watch.ts";
import { discoverExtractors } from "../../runner/project/extractors/discover.ts";
import { experimentNamed, type Project } from "../../runner/project/file/project.ts";
import type { Report } from "../../webview/metrics/messages.ts";
import { chooseSeveral } from "../ask.ts";
import type { Subject } from "../subject.ts";
import { requireTrust } from "../trust.ts";
import { reworded } from "../wording.ts";
import { chooseExperiment, chooseExtractor, experimentOf } from "./choices.ts";
import type { Services } from "./services.ts";

/** Gives the verdict on an extractor or, for an experiment alone, the scores of its baseline. */
export async function evaluateSubject(services: Services, project: Project, subject: Subject): Promise<void> {
  let { extractor, experiment } = subject;
  if (experiment === undefined) {
    extractor ??= await chooseExtractor(project);
    experiment = await services.experiments.of(project, extractor);
  }
  const add = extractor === undefined ? [] : [extractor];
  await evaluateAndShow(services, project, { experiment, add }, extractor);
}

/** Turns Evaluate on Save on or off. While it is on, a failure is shown on the page and underlined, without a notification. */
export async function toggleEvaluatingOnSave(
  services: Services,
  project: Project,
  subject: Subject,
): Promise<void> {
  const { watch, projects, failures, results, metrics } = services;
  const { root } = project;
  const extractor = subject.extractor ?? (await chooseExtractor(project));
  if (watch.isOn({ root, extractor })) {
    watch.turnOff();
    return;
  }
  requireTrust();
  const options = {
    experiment: await experimentOf(services, project, { ...subject, extractor }),
    add: [extractor],
  };
  let inPlace = false;

  async function round(until: AbortSignal, open: () => Promise<Project>): Promise<void> {
    try {
      await evaluateAndShow(services, await open(), options, extractor, { until, inPlace });
      failures.clear(root, (await projects.snapshot(root)).extractors);
    } catch (error) {
      const failure = toFailure(error);
      if (until.aborted || failure instanceof Cancelled) return;
      await failures.underline(failure, root);
      if (failure.run === undefined) {
        const sentence = "This could not be evaluated.";
        metrics.show(
          root,
          { ...blankPage(options, ""), sentence, error: reworded(failure.problem) },
          { inPlace },
        );
      } else await results.showRun(project, failure.run, { inPlace });
    } finally {
      inPlace ||= !until.aborted;
    }
  }
  watch
    .turnOn({ root, extractor }, (signal) => onEachSave(() => projects.open(root), signal, round))
    .catch((error: unknown) => failures.report(error, root));
}

/** Gives the verdict on all that has changed in an experiment's features since git's last commit. */
export async function evaluateAgainstLastCommit(
  services: Services,
  project: Project,
  subject: Subject,
): Promise<void> {
  const experiment = await experimentOf(services, project, subject);
  await evaluateAndShow(services, project, { experiment, against: "HEAD" }, subject.extractor);
}

/** Gives a verdict on each of the extractors that the user ticks. Those that are not listed come ticked. */
export async function evaluateEach(services: Services, project: Project, subject: Subject): Promise<void> {
  const experiment = subject.experiment ?? (await chooseExperiment(project));
  const listed = experimentNamed(project, experiment).features.map(extractorOf);
  const items = (await discoverExtractors(project))
    .filter(({ kind }) => kind === "feature")
    .map(({ name, file }) => ({ label: name, description: file, picked: !listed.includes(name) }));
  const ticked = await chooseSeveral(`Which extractors shall be tried in ${experiment}?`, items);
  const add = ticked.map(({ label }) => label);
  if (add.length === 0) throw new Cancelled();
  await evaluateAndShow(services, project, { experiment, add, each: true });
}

function blankPage({ experiment, add = [], against, each }: EvaluateOptions, run: string): Report {
  const words = [...flags("--add", add), ...flags("--against", against ? [against] : [])];
  const title = ["evaluate", experiment, ...words, ...(each ? ["--each"] : [])].join(" ");
  return { kind: "run", run, title, details: [], sentence: "", warnings: [] };
}

/** The metrics view has the first verdict while that is being checked, and then how the run ended. */
async function evaluateAndShow(
  services: Services,
  project: Project,
  options: EvaluateOptions,
  extractor?: string,
  { until, inPlace }: { until?: AbortSignal; inPlace?: boolean } = {},
): Promise<void> {
  const { jobs, results, metrics } = services;
  let run = "";
  const page = (): Report => blankPage(options, run);
  const watching = (context: Context): Context => ({
    ...context,
    live: until !== undefined,
    onRun(id) {
      context.onRun?.(id);
      run = id;
    },
    onEvent(event) {
      context.onEvent?.(event);
      if (event.type === "progress" && event.firstVerdict)
        metrics.show(project.root, { ...page(), firstVerdict: event.firstVerdict }, { inPlace });
    },
  });
  try {
    const task = { root: project.root, title: page().title, extractor };
    await jobs.run(project, task, (context) => evaluate(watching(context), options), until);
  } catch (error) {
    // A newer save has taken over, and its verdict is on the way.
    if (!(until?.aborted && services.watch.watched))
      metrics.update({ ...page(), sentence: "This run ended before its verdict was checked." });
    throw error;
  }
  await results.showRun(project, run, { inPlace });
}
