import path from "node:path";
import { glob } from "tinyglobby";
import type { Evaluation } from "../driver/results.ts";
import { discoverExtractors, type Extractor } from "../extractors/discover.ts";
import { extractorOf } from "../names.ts";
import type { Project } from "../project/project.ts";
import { listRuns } from "../runs/records.ts";
import { changedFeatures } from "../runs/verdict.ts";
import { Freshness, type FoundEntry, type Validity } from "../store/freshness.ts";
import { storedEvaluation } from "../runs/stored-results.ts";
import { experimentsFor } from "./experiment-for.ts";
import { scopeOf } from "./request/scope.ts";

const RUNS_SEARCHED = 200;

export interface LastVerdict extends Pick<Evaluation, "metric" | "delta"> {
  verdict: NonNullable<Evaluation["verdict"]>;
  run: string;
  experiment: string | null;
}

export interface ListedExtractor extends Extractor {
  /** `new`: never computed. */
  state: Validity | "new";
  /** The experiments that list it. */
  experiments: string[];
  /** The Parquet folder of its output, unless it is new or stale. */
  path: string | null;
  /** From the latest run that added it alone, for as long as its output is the one that was judged. */
  lastVerdict: LastVerdict | null;
}

/** Every extractor with its state, without Spark and without running the project's code. */
export async function listExtractors(project: Project): Promise<ListedExtractor[]> {
  const extractors = await discoverExtractors(project);
  const judges = await freshnessByExperiment(project, extractors);
  const verdicts = await verdictsByOutput(project);
  const manifests = await glob("*/*/*/manifest.json", { cwd: path.join(project.localStore, "entries") });
  const computed = new Set(manifests.map((file) => file.split("/", 2).join("/")));
  const listed: ListedExtractor[] = [];
  for (const extractor of extractors) {
    const key = `${extractor.kind}/${extractor.name}`;
    const entries: FoundEntry[] = [];
    for (const experiment of computed.has(key) ? experimentsFor(project, [extractor.name]) : []) {
      const entry = await judges.get(experiment)?.find(key);
      if (entry) entries.push(entry);
    }
    const outputs = entries.map(({ folder }) =>
      extractor.kind === "feature" ? path.join(folder, "data") : folder,
    );
    const missing = project.store !== project.localStore ? "unknown" : computed.has(key) ? "stale" : "new";
    listed.push({
      ...extractor,
      state: entries[0]?.validity ?? missing,
      experiments: listing(project, extractor.name),
      path: outputs[0] ?? null,
      lastVerdict: [...verdicts].find(([output]) => outputs.includes(output))?.[1] ?? null,
    });
  }
  return listed;
}

export async function freshnessByExperiment(
  project: Project,
  extractors: Extractor[],
): Promise<Map<string, Freshness>> {
  const judges = Object.keys(project.experiments).map(async (name) => {
    const scope = await scopeOf(project, name, { extractors });
    return [name, new Freshness(scope, project.target.type === "local")] as const;
  });
  return new Map(await Promise.all(judges));
}

function listing(project: Project, name: string): string[] {
  return Object.entries(project.experiments)
    .filter(([, { features }]) => features.some((feature) => extractorOf(feature) === name))
    .map(([experiment]) => experiment);
}

/** Newest first. */
async function verdictsByOutput(project: Project): Promise<Map<string, LastVerdict>> {
  const verdicts = new Map<string, LastVerdict>();
  for (const record of await listRuns(project, RUNS_SEARCHED)) {
    const evaluation = storedEvaluation(record);
    if (!evaluation?.verdict) continue;
    const { added, dropped } = changedFeatures(evaluation);
    const judged = evaluation.extractors.find(({ name }) => name === added[0]);
    if (!judged || added.length + dropped.length > 1 || verdicts.has(path.normalize(judged.path))) continue;
    const { verdict, metric, delta } = evaluation;
    verdicts.set(path.normalize(judged.path), {
      verdict,
      metric,
      delta,
      run: record.id,
      experiment: record.experiment,
    });
  }
  return verdicts;
}
