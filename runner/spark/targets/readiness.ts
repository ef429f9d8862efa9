// `setup` and `doctor`, for what a target needs beyond this machine's toolchain.
import { toFailure, type Problem } from "../../base/errors.ts";
import type { Project } from "../../project/file/project.ts";
import { cachePath, type SetupOptions } from "../toolchain/cache.ts";
import { ensureClassArchive } from "../toolchain/class-archive.ts";
import { diagnose, type Diagnosis } from "../toolchain/diagnosis.ts";
import { openMpProblem } from "../toolchain/macos.ts";
import { ensureToolchain } from "../toolchain/toolchain.ts";
import { Engine } from "./docker/engine.ts";
import { ensureImage, imageFor } from "./docker/image.ts";
import { hostProblems } from "./host.ts";
import { preferencesFor, type ToolSettings } from "./preferences.ts";
import { sizingOf } from "./yarn/preflight.ts";
import { YarnTarget } from "./yarn/yarn.ts";

/** Installs what the project's target needs on this machine. */
export async function setUpTarget(
  project: Project | undefined,
  options: SetupOptions,
  settings: ToolSettings = {},
): Promise<void> {
  if (project?.target.type !== "docker") {
    await ensureClassArchive(await ensureToolchain(preferencesFor(project, settings), options), options);
    return;
  }
  const engine = new Engine(project.target);
  await engine.facts(options.signal);
  await ensureImage(engine, await imageFor(project), options);
}

/** Looks at the project's target, and installs nothing. */
export async function diagnoseTarget(
  project: Project | undefined,
  settings: ToolSettings = {},
): Promise<Diagnosis> {
  if (project?.target.type === "docker") {
    const nothingHere = {
      python: null,
      spark: null,
      java: null,
      passedOver: [],
      cache: cachePath(),
      problems: [],
    };
    return withFindings(nothingHere, containerFindings(project));
  }
  const diagnosis = await diagnose(preferencesFor(project, settings));
  diagnosis.problems.push(...hostProblems(project));
  const openMp = diagnosis.python && (await openMpProblem(diagnosis.python.path));
  if (openMp) diagnosis.problems.push(openMp);
  const asksCluster = project?.target.type === "yarn" && diagnosis.problems.length === 0;
  return asksCluster ? withFindings(diagnosis, clusterFindings(project, settings)) : diagnosis;
}

async function withFindings(diagnosis: Diagnosis, findings: AsyncIterable<string>): Promise<Diagnosis> {
  const target: string[] = [];
  const problems: Problem[] = [];
  try {
    for await (const finding of findings) target.push(finding);
  } catch (error) {
    problems.push(toFailure(error).problem);
  }
  return { ...diagnosis, target, problems };
}

function resources({ cores, memory }: { cores: number; memory: number }): string {
  return `${cores} cores and ${Math.round(memory / 2 ** 30)} GB`;
}

async function* containerFindings(project: Project): AsyncGenerator<string> {
  const engine = new Engine(project.target);
  const image = await imageFor(project);
  yield `Engine  ${engine.program}, with ${resources(await engine.facts())}`;
  yield `Image   ${image.name}`;
  await ensureImage(engine, image, { dryRun: true });
}

async function* clusterFindings(project: Project, settings: ToolSettings): AsyncGenerator<string> {
  const target = new YarnTarget(project, settings);
  try {
    const cluster = await target.cluster({});
    yield `Cluster ${resources(await cluster.capacity())}`;
    await cluster.names(project.store);
    yield `Store   ${project.store}`;
    await target.checkJars({});
    yield "Nodes   not asked: each run checks their Python before its first feature";
    for (const experiment of Object.keys(project.experiments)) {
      yield `\n${experiment}: ${(await sizingOf(project, cluster, experiment)).advice}`;
    }
  } finally {
    await target.close();
  }
}
