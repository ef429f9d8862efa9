import * as z from "zod";
import { Cancelled, Failure, type Problem } from "../base/errors.ts";
import { extractorOf } from "../base/names.ts";
import { discoverExtractors } from "../project/extractors/discover.ts";
import { experimentNamed, type Project } from "../project/file/project.ts";
import { keptLeaks } from "../project/runs/kept-leaks.ts";
import { keptVerdict } from "../project/runs/kept-verdicts.ts";
import { listRuns } from "../project/runs/records.ts";
import type { Board, Idea } from "../project/runs/report/board.ts";
import { lowerIsBetter } from "../project/runs/verdict.ts";
import type { Context } from "./context.ts";
import { evaluate } from "./evaluate.ts";
import { learningOf } from "./request/learning.ts";
import { freshnessOf, standingOf } from "./standing.ts";

const STATES = { fresh: "current", unknown: "unknown", stale: "outdated" } as const;

const triedSchema = z.object({
  config: z.object({ add: z.array(z.string()).default([]) }),
  result: z.object({
    extractors: z.array(z.object({ name: z.string() })),
    suggestions: z.array(z.object({ name: z.string() })).default([]),
  }),
});

/** Every idea that was tried in an experiment, without Spark. */
export async function readBoard(project: Project, experiment: string): Promise<Board> {
  const listed = experimentNamed(project, experiment).features;
  const { metric } = learningOf(project, { experiment });
  const extractors = await discoverExtractors(project);
  const usual = await freshnessOf(project, experiment, extractors);
  const leaking = (await keptLeaks(project)).filter((leak) => leak.experiment === experiment);
  const names = extractors.map(({ name }) => name);
  const ideas: Idea[] = [];
  for (const [feature, { run, isRemoved }] of await triedIn(project, experiment, names)) {
    const kept = await keptVerdict(project, feature, experiment);
    const standing =
      kept && !isRemoved ? await standingOf(project, feature, kept, { extractors, usual }) : "stale";
    const leak = leaking.find((it) => extractorOf(it.feature) === extractorOf(feature));
    const found = kept?.found ?? { run, verdict: null, metric, delta: null, leaks: [] };
    ideas.push({
      feature,
      run: leak?.run ?? found.run,
      verdict: found.verdict,
      delta: found.metric === metric ? found.delta : null,
      leaks: leak !== undefined || found.leaks.length > 0,
      state: isRemoved ? "removed" : STATES[standing],
      adopted: listed.includes(feature) || listed.includes(extractorOf(feature)),
    });
  }
  const gain = ({ delta }: Idea): number => (delta?.value ?? 0) * (lowerIsBetter(metric) ? -1 : 1);
  const rank = ({ leaks, delta }: Idea): number => (leaks ? 2 : Number(delta === null));
  return { experiment, metric, ideas: ideas.sort((a, b) => rank(a) - rank(b) || gain(b) - gain(a)) };
}

/**
 * Evaluates each outdated idea by itself, so that its interval is what Evaluate gives. One that fails costs the
 * others nothing, and is returned.
 */
export async function updateBoard(
  context: Context,
  experiment: string,
): Promise<{ feature: string; error: Problem }[]> {
  const outdated = (await readBoard(context.project, experiment)).ideas.filter(
    ({ state }) => state === "outdated",
  );
  const failures = [];
  for (const [index, { feature }] of outdated.entries()) {
    const step = `${feature}, ${index + 1} of ${outdated.length}`;
    const onEvent: Context["onEvent"] = (event) =>
      context.onEvent?.(event.type === "progress" ? { type: "progress", message: step } : event);
    try {
      await evaluate({ ...context, onEvent }, { experiment, add: [feature] });
    } catch (error) {
      if (!(error instanceof Failure) || error instanceof Cancelled) throw error;
      failures.push({ feature, error: error.problem });
    }
  }
  return failures;
}

/** What `evaluate` has added, and those of the suggestions that were written. */
async function triedIn(
  project: Project,
  experiment: string,
  extractors: string[],
): Promise<Map<string, { run: string; isRemoved: boolean }>> {
  const tried = new Map<string, { run: string; isRemoved: boolean }>();
  for (const record of await listRuns(project)) {
    const isTry = ["evaluate", "suggest"].includes(record.command) && record.experiment === experiment;
    const found = isTry ? triedSchema.safeParse(record).data : undefined;
    if (!found) continue;
    const written = found.result.suggestions
      .map(({ name }) => name)
      .filter((name) => extractors.includes(name));
    for (const feature of [...found.config.add, ...written].filter((name) => !tried.has(name))) {
      const wasExtractor = found.result.extractors.some(({ name }) => name === extractorOf(feature));
      tried.set(feature, {
        run: record.id,
        isRemoved: wasExtractor && !extractors.includes(extractorOf(feature)),
      });
    }
  }
  return tried;
}
