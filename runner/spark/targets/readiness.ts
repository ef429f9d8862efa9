// `setup` and `doctor`, for what a target needs beyond this machine's toolchain.
import { toFailure, type Problem } from "../../base/errors.ts";
import type { Project } from "../../project/file/project.ts";
import { cachePath, type SetupOptions } from "../toolchain/cache.ts";
import { ensureClassArchive } from "../toolchain/class-archive.ts";
import { diagnose, type Diagnosis } from "../toolchain/diagnosis.ts";
import { openMpProblem } from "../toolchain/macos.ts";
import { buildAt, managedBuild } from "../toolchain/connectors.ts";
import { ensurePython, ensureToolchain } from "../toolchain/toolchain.ts";
import { Engine } from "./docker/engine.ts";
import { ensureImage, imageFor } from "./docker/image.ts";
import { serverFindings } from "./connect/findings.ts";
import { explainConnectors, withConnectors } from "./connectors.ts";
import { containerVenue } from "./docker/docker.ts";
import { hostProblems, hostVenue } from "./host.ts";
import { pinsFor } from "./needs.ts";
import { siteDefaults } from "./site.ts";
import { preferencesFor, type ToolSettings } from "./preferences.ts";
import { sizingOf } from "./yarn/preflight.ts";
import { YarnTarget } from "./yarn/yarn.ts";

/** Installs what the project's target needs on this machine. */
export async function setUpTarget(
  project: Project | undefined,
  options: SetupOptions,
  settings: ToolSettings = {},
): Promise<void> {
  const preferences = preferencesFor(project, settings);
  if (project?.target.type === "connect") {
    await ensurePython(preferences, options);
  } else if (project?.target.type === "docker") {
    const engine = new Engine(project.target);
    await engine.facts(options.signal);
    await ensureImage(engine, await imageFor(project), options);
    await withConnectors(project, containerVenue(project, options), options);
  } else {
    const toolchain = await ensureToolchain(preferences, options);
    await ensureClassArchive(toolchain, options);
    if (project)
      await withConnectors(project, hostVenue(toolchain, siteDefaults(project, toolchain), "file"), options);
  }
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
    return withData(await withFindings(nothingHere, containerFindings(project)), project);
  }
  const tools = await diagnose(preferencesFor(project, settings));
  const diagnosis = project ? withData(tools, project) : tools;
  diagnosis.problems.push(...hostProblems(project));
  const openMp = diagnosis.python && (await openMpProblem(diagnosis.python.path));
  if (openMp) diagnosis.problems.push(openMp);
  if (!project || project.target.type === "local" || diagnosis.problems.length > 0) return diagnosis;
  return withFindings(
    diagnosis,
    (project.target.type === "yarn" ? clusterFindings : serverFindings)(project, settings),
  );
}

/** Adds the connectors that the project's data needs. */
function withData(diagnosis: Diagnosis, project: Project): Diagnosis {
  const { spark } = diagnosis;
  const venue = spark
    ? { build: buildAt(spark), site: siteDefaults(project, { spark }) }
    : { build: managedBuild(pinsFor(project)), site: {} };
  try {
    const { lines, missing } = explainConnectors(project, venue);
    const problems = missing.map((title) => ({
      code: "not-installed",
      message: `The connector for ${title} is not fetched yet. Run \`featureloom setup\`.`,
    }));
    return {
      ...diagnosis,
      ...(lines.length > 0 && { connectors: lines }),
      problems: [...diagnosis.problems, ...problems],
    };
  } catch (error) {
    return { ...diagnosis, problems: [...diagnosis.problems, toFailure(error).problem] };
  }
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
