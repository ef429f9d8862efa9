import path from "node:path";
import { glob } from "tinyglobby";
import { UsageError } from "../base/errors.ts";
import { discoverExtractors, type Extractor } from "../project/extractors/discover.ts";
import { extractorOf } from "../base/names.ts";
import { experimentNamed, type Project } from "../project/file/project.ts";
import { keptLeaks, type KeptLeak } from "../project/runs/kept-leaks.ts";
import { keptVerdict, type KeptVerdict } from "../project/runs/kept-verdicts.ts";
import { Freshness, type FoundEntry, type Validity } from "../project/store/freshness.ts";
import { experimentsFor } from "./experiment-for.ts";
import { questionOn } from "./request/comparison.ts";
import { scopeOf } from "./request/scope.ts";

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
  const judgeOf = async ({ found: { experiment }, lists }: KeptVerdict): Promise<Freshness | undefined> => {
    if (!lists) return judges.get(experiment);
    const written = experimentNamed(project, experiment);
    const auxiliaries = written.auxiliaries ?? lists.auxiliaries;
    const experiments = { [experiment]: { ...written, features: lists.features, auxiliaries } };
    return freshnessOf({ ...project, experiments }, experiment, extractors);
  };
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
      ...(await verdictsOn(project, extractor.name, experiments, judgeOf)),
      leaks: state === "stale" ? [] : leaks.filter(isOwn),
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
  judgeOf: (kept: KeptVerdict) => Promise<Freshness | undefined>,
): Promise<Pick<ListedExtractor, "lastVerdict" | "outdatedVerdict">> {
  const kept = await Promise.all(experiments.map((name) => keptVerdict(project, extractor, name)));
  const newestFirst = kept
    .filter((it) => it !== undefined)
    .sort((a, b) => (a.found.run < b.found.run ? 1 : -1));
  for (const verdict of newestFirst) {
    try {
      if (verdict.question !== questionOn(project, verdict.found.experiment, extractor)) continue;
      const state = await (await judgeOf(verdict))?.check(verdict.inputs);
      if (state && state !== "stale")
        return { lastVerdict: { ...verdict.found, state }, outdatedVerdict: null };
    } catch (error) {
      // The question cannot be asked any more, as when the model's class is gone. Evaluate will say why.
      if (!(error instanceof UsageError)) throw error;
    }
  }
  return { lastVerdict: null, outdatedVerdict: newestFirst[0]?.found ?? null };
}

async function freshnessOf(
  project: Project,
  experiment: string,
  extractors: Extractor[],
): Promise<Freshness> {
  return new Freshness(await scopeOf(project, experiment, { extractors }), project.target.type === "local");
}
