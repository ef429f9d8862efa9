import { cp, mkdir, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import os from "node:os";
import path from "node:path";
import { createVSIX } from "@vscode/vsce";
import { glob } from "tinyglobby";
import { z } from "zod";
import { installedPath } from "../runner/system/installation.ts";
import { runProgram } from "../runner/system/processes.ts";

export const THIS_PLATFORM = `${process.platform}-${process.arch}`;

/** The platforms that DuckDB has a binding for. It and VS Code call them by the same names. */
export const PLATFORMS = ["linux", "darwin", "win32"].flatMap((system) => [`${system}-x64`, `${system}-arm64`]);

const BINDING = "@duckdb/node-bindings";
const manifestSchema = z.looseObject({ version: z.string(), files: z.array(z.string()).default([]) });

/** Packs what `npm run build` made into `folder`, with DuckDB for one platform. Returns the VSIX's path. */
export async function buildVsix(folder: string, platform = THIS_PLATFORM): Promise<string> {
  const stage = await mkdtemp(path.join(os.tmpdir(), "featureloom-vsix-"));
  try {
    const manifest = await readManifest(installedPath());
    for (const file of await glob([...manifest.files, "README.md", "LICENSE"], { cwd: installedPath() })) {
      await cp(installedPath(file), path.join(stage, file));
    }
    const bundled = { ...manifest, files: ["**"], scripts: {}, dependencies: {}, devDependencies: {} };
    await writeFile(path.join(stage, "package.json"), JSON.stringify(bundled, null, 2));
    // vsce leaves out a top-level node_modules, and the bundles look here first.
    await addDuckDb(path.join(stage, "dist", "node_modules"), platform);

    await mkdir(folder, { recursive: true });
    const packagePath = path.resolve(folder, `featureloom-${manifest.version}-${platform}.vsix`);
    const lenient = { allowMissingRepository: true, rewriteRelativeLinks: false, skipLicense: true };
    await createVSIX({ cwd: stage, packagePath, target: platform, dependencies: false, ...lenient });
    return packagePath;
  } finally {
    await rm(stage, { recursive: true, force: true });
  }
}

async function readManifest(folder: string): Promise<z.infer<typeof manifestSchema>> {
  return manifestSchema.parse(JSON.parse(await readFile(path.join(folder, "package.json"), "utf8")));
}

async function addDuckDb(modules: string, platform: string): Promise<void> {
  const copy = (name: string): Promise<void> =>
    cp(installedPath("node_modules", name), path.join(modules, name), { recursive: true });
  const native = `${BINDING}-${platform}`;
  if (platform === THIS_PLATFORM) await copy(native);
  else await installForeign(native, modules);
  await copy(BINDING);
}

async function installForeign(name: string, modules: string): Promise<void> {
  const { version } = await readManifest(installedPath("node_modules", BINDING));
  // Without --force, npm refuses a package that was built for another platform.
  const options = ["--prefix", path.dirname(modules), "--force", "--no-save", "--no-audit", "--ignore-scripts"];
  const { exitCode, stderr } = await runProgram({ argv: ["npm", "install", `${name}@${version}`, ...options] });
  if (exitCode !== 0) throw new Error(`${name} could not be fetched.\n${stderr}`);
}
