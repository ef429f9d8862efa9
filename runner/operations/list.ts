import path from "node:path";
import { glob } from "tinyglobby";
import { discoverExtractors, type Extractor } from "../project/extractors/discover.ts";
import { extractorOf } from "../base/names.ts";
import type { Project } from "../project/file/project.ts";
import { standingFailures, type StandingFailure } from "../project/runs/failures.ts";
import { keptLeaks, type KeptLeak } from "../project/runs/kept-leaks.ts";
import { keptVerdict, type KeptVerdict } from "../project/runs/kept-verdicts.ts";
import type { FoundEntry, Freshness, Validity } from "../project/store/freshness.ts";
import { experimentsFor } from "./experiment-for.ts";
import { freshnessOf, standingOf } from "./standing.ts";

export type Verdict = KeptVerdict["found"];

export interface ListedExtractor extends Extractor {
  /** `new`: never computed. */
  state: Validity | "new";
  /** The experiments that list it. */
  experiments: string[];
  /** The Parquet folder of its output, unless it is new or stale. */
  path: string | null;
  /** From the latest run that added it alone to a whole experiment, for as long as a new run would agree. */
  lastVerdict: (Verdict & { state: FoundEntry["validity"] }) | null;
  /** That verdict, once something that it depends on has changed. */
  outdatedVerdict: Verdict | null;
  /** What its latest audits found, unless it is stale. */
  leaks: KeptLeak[];
  /** How its last run failed, until its file is edited or it is computed. */
  failure: StandingFailure | null;
}

/**
 * Every extractor with its state, without Spark and without running the project's code. `chosen` gives the
 * experiment that the user runs an extractor in, if there is one.
 */
export async function listExtractors(
  project: Project,
  chosen: (extractor: string) => string | undefined = () => undefined,
): Promise<ListedExtractor[]> {
  const extractors = await discoverExtractors(project);
  const judges = await freshnessByExperiment(project, extractors);
  const failures = await standingFailures(project, extractors);
  const manifests = await glob("*/*/*/manifest.json", { cwd: path.join(project.localStore, "entries") });
  const computed = new Set(manifests.map((file) => file.split("/", 2).join("/")));
  const leaks = await keptLeaks(project);
  const listed: ListedExtractor[] = [];
  for (const extractor of extractors) {
    const key = `${extractor.kind}/${extractor.name}`;
    const entries: FoundEntry[] = [];
    const choice = chosen(extractor.name);
    const possible = choice === undefined ? experimentsFor(project, [extractor.name]) : [choice];
    const experiments = computed.has(key) ? possible : [];
    for (const experiment of experiments) {
      const entry = await judges.get(experiment)?.find(key);
      if (entry) entries.push(entry);
    }
    const outputs = entries.map(({ folder }) =>
      extractor.kind === "feature" ? path.join(folder, "data") : folder,
    );
    const missing = project.store !== project.localStore ? "unknown" : computed.has(key) ? "stale" : "new";
    const state = entries[0]?.validity ?? missing;
    const isOwn = ({ feature, experiment }: KeptLeak): boolean =>
      feature === extractor.name && possible.includes(experiment);
    listed.push({
      ...extractor,
      state,
      experiments: listing(project, extractor.name),
      path: outputs[0] ?? null,
      ...(await verdictsOn(project, extractor.name, experiments, { extractors, judges })),
      leaks: state === "stale" ? [] : leaks.filter(isOwn),
      failure: failures.get(extractor.name) ?? null,
    });
  }
  return listed;
}

export async function freshnessByExperiment(
  project: Project,
  extractors: Extractor[],
): Promise<Map<string, Freshness>> {
  const judges = Object.keys(project.experiments).map(
    async (name) => [name, await freshnessOf(project, name, extractors)] as const,
  );
  return new Map(await Promise.all(judges));
}

function listing(project: Project, name: string): string[] {
  return Object.entries(project.experiments)
    .filter(([, { features }]) => features.some((feature) => extractorOf(feature) === name))
    .map(([experiment]) => experiment);
}

/** The newest verdict that holds, or failing that the newest that does not. */
async function verdictsOn(
  project: Project,
  extractor: string,
  experiments: string[],
  { extractors, judges }: { extractors: Extractor[]; judges: Map<string, Freshness> },
): Promise<Pick<ListedExtractor, "lastVerdict" | "outdatedVerdict">> {
  const kept = await Promise.all(experiments.map((name) => keptVerdict(project, extractor, name)));
  const newestFirst = kept
    .filter((it) => it !== undefined)
    .sort((a, b) => (a.found.run < b.found.run ? 1 : -1));
  for (const verdict of newestFirst) {
    const usual = judges.get(verdict.found.experiment);
    const state = await standingOf(project, extractor, verdict, { extractors, usual });
    if (state !== "stale") return { lastVerdict: { ...verdict.found, state }, outdatedVerdict: null };
  }
  return { lastVerdict: null, outdatedVerdict: newestFirst[0]?.found ?? null };
}
