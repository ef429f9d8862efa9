import { readFile, writeFile } from "node:fs/promises";
import path from "node:path";
import { lastWords } from "../last-words.ts";
import { Failure } from "../../../base/errors.ts";
import type { Project } from "../../../project/file/project.ts";
import { withScratch } from "../../../base/system/scratch.ts";
import { fingerprint } from "../../toolchain/cache.ts";
import { requirementsFile, SKIP_OWN_ZIP } from "../../toolchain/environment.ts";
import { EXTRAS } from "../../toolchain/extras.ts";
import type { Extra } from "../../../project/file/model-kinds.ts";
import { pinsFor } from "../needs.ts";
import { extrasOf } from "../preferences.ts";
import type { LaunchOptions } from "../target.ts";
import type { Engine } from "./engine.ts";

export const BASE_IMAGE = "docker.io/library/debian:bookworm-slim";

const DOCKERFILE = `FROM ${BASE_IMAGE}
RUN apt-get update \\
 && apt-get install --yes --no-install-recommends openjdk-17-jre-headless procps python3-venv \\
 && rm -rf /var/lib/apt/lists/*
COPY requirements.txt /opt/
RUN python3 -m venv /opt/python && /opt/python/bin/pip install --no-cache-dir --requirement /opt/requirements.txt
COPY featureloom.pth /opt/python/lib/python3.11/site-packages/
ENV PATH=/opt/python/bin:$PATH
`;

/** It comes last, so that the engine keeps the layers before it. */
function layerFor(name: Extra): string {
  const { debian, requirements } = EXTRAS[name];
  return `RUN apt-get update \\
 && apt-get install --yes --no-install-recommends ${debian.join(" ")} \\
 && rm -rf /var/lib/apt/lists/* \\
 && pip install --no-cache-dir --no-deps --target /opt/extras ${requirements.join(" ")}
ENV FEATURELOOM_EXTRAS=/opt/extras
`;
}

export interface Image {
  name: string;
  /** What to build it from, unless it is the user's. */
  files?: Record<string, string>;
}

/** The target's image, else one with the managed environment's packages, whose name changes when they do. */
export async function imageFor(project: Project): Promise<Image> {
  const { target, packages } = project;
  if (target.image) return { name: target.image };
  const pins = await readFile(requirementsFile(pinsFor(project)), "utf8");
  const files = {
    Dockerfile: DOCKERFILE + extrasOf(project).map(layerFor).join(""),
    "featureloom.pth": SKIP_OWN_ZIP,
    "requirements.txt": [pins, ...packages].join("\n"),
  };
  // `localhost/` keeps an engine from ever looking for this name in a public registry.
  return { name: `localhost/featureloom:${fingerprint(...Object.values(files))}`, files };
}

export async function ensureImage(
  engine: Engine,
  { name, files }: Image,
  options: LaunchOptions,
): Promise<void> {
  if ((await engine.run(["image", "inspect", name])).exitCode === 0) return;
  if (!options.dryRun) await (files ? build(engine, name, files, options) : pull(engine, name, options));
  else if (files) throw new Failure("not-installed", "The image is not built yet. The first run builds it.");
}

async function build(
  engine: Engine,
  name: string,
  files: Record<string, string>,
  options: LaunchOptions,
): Promise<void> {
  options.onProgress?.("Building an image with Java, Spark and XGBoost (once; a few minutes)");
  const { exitCode, stdout, stderr } = await withScratch(async (context) => {
    for (const [file, text] of Object.entries(files)) await writeFile(path.join(context, file), text);
    return engine.run(["build", "--tag", name, context], options.signal);
  });
  if (exitCode === 0) return;
  const remedy = "Check the network and the project's `packages`, or set the target's `image`.";
  throw new Failure("image", `Could not build the image. ${remedy}\n${lastWords(`${stdout}\n${stderr}`)}`);
}

async function pull(engine: Engine, name: string, options: LaunchOptions): Promise<void> {
  options.onProgress?.(`Pulling ${name}`);
  const { exitCode, stderr } = await engine.run(["pull", name], options.signal);
  if (exitCode === 0) return;
  const remedy = "Check the target's `image`, or remove it and Featureloom builds one.";
  throw new Failure("image", `Could not pull ${name}. ${remedy}\n${lastWords(stderr)}`);
}
