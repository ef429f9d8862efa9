import { existsSync, readdirSync, readFileSync } from "node:fs";
import { rm, writeFile } from "node:fs/promises";
import path from "node:path";
import { installedPath } from "../../base/system/installation.ts";
import { buildOnce, cachePath, fingerprint, type SetupOptions } from "./cache.ts";
import { pythonIn, runUv } from "./uv.ts";
import { checkWheelsExist, pythonRequest } from "./wheels.ts";

/** The compiled requirements files, each with the Pythons for which all of its pins have wheels. */
export const PYTHON_RANGES = {
  runtime: ">=3.11,<3.15",
  dev: ">=3.11,<3.15",
  spark41: ">=3.11,<3.15",
  spark35: ">=3.11,<3.13",
  connect: ">=3.11,<3.15",
} as const;

export type Pins = keyof typeof PYTHON_RANGES;

/** A virtual environment in the user's cache, which may not be installed yet. */
export interface ManagedEnvironment {
  pins: Pins;
  /** Further requirements, resolved within the pins. */
  packages: readonly string[];
  /** The Pythons that will do. */
  range: string;
  folder: string;
  python: string;
}

/**
 * Spark points its workers at a zip of PySpark, which they would compile for a second or two at every start.
 * Python runs this line first, and so finds the installed copy. Another Spark's zip is left alone.
 */
export const SKIP_OWN_ZIP =
  "import sys; sys.path[:] = [p for p in sys.path if not (p.startswith(sys.prefix) and p.endswith('pyspark.zip'))]\n";

export function requirementsFile(pins: Pins): string {
  return installedPath("runner", "python", "requirements", `${pins}.txt`);
}

/** The version of each pinned package, by name. */
export function pinnedVersions(pins: Pins = "runtime"): Map<string, string> {
  const lines = readFileSync(requirementsFile(pins), "utf8").matchAll(/^([\w.-]+)==(\S+)/gm);
  return new Map([...lines].map(([, name = "", version = ""]) => [name, version]));
}

export function pinnedSpark(pins?: Pins): string {
  return pinnedVersions(pins).get(pins === "connect" ? "pyspark-client" : "pyspark") ?? "";
}

export function managedEnvironment(
  pins: Pins,
  packages: readonly string[] = [],
  pythonVersion?: string,
): ManagedEnvironment {
  const content = fingerprint(
    JSON.stringify([...pinnedVersions(pins)]),
    process.arch,
    SKIP_OWN_ZIP,
    ...packages,
    ...(pythonVersion ? [pythonVersion] : []),
  );
  const folder = cachePath("environments", `${pins}-${content}`);
  const range = pythonVersion ? `==${pythonVersion}.*` : PYTHON_RANGES[pins];
  return { pins, packages, range, folder, python: pythonIn(folder) };
}

/** The interpreter is a link, which breaks when the Python behind it is uninstalled. */
export function isInstalled({ python }: ManagedEnvironment): boolean {
  return existsSync(python);
}

export async function install(environment: ManagedEnvironment, options: SetupOptions): Promise<void> {
  const { pins, packages, range, folder } = environment;
  if (existsSync(folder) && !isInstalled(environment)) await rm(folder, { recursive: true, force: true });
  await buildOnce(folder, async (draft) => {
    checkWheelsExist();
    const create = ["venv", "--relocatable", "--no-project", "--python", pythonRequest(range), draft];
    await runUv(create, `find or download a Python in the range ${range}`, options);

    const spark = `PySpark ${pinnedSpark(pins)}`;
    options.onProgress?.(`Installing ${spark}, XGBoost and their libraries (once; about a minute)`);
    // The driver writes no bytecode, so without this it would compile pandas at every start.
    const into = ["--compile-bytecode", "--python", pythonIn(draft)];
    const wanted = ["--requirement", requirementsFile(pins), "--", ...packages];
    await runUv(["pip", "install", ...into, ...wanted], `install ${spark} and its libraries`, options);
    await writeFile(path.join(sitePackages({ folder: draft }), "featureloom.pth"), SKIP_OWN_ZIP);
  });
}

export function pythonVersion({ folder }: ManagedEnvironment): string {
  return /^version_info = (\S+)/m.exec(readFileSync(path.join(folder, "pyvenv.cfg"), "utf8"))?.[1] ?? "";
}

export function sitePackages({ folder }: Pick<ManagedEnvironment, "folder">): string {
  if (process.platform === "win32") return path.join(folder, "Lib", "site-packages");
  const [versioned = ""] = readdirSync(path.join(folder, "lib")).filter((name) => name.startsWith("python"));
  return path.join(folder, "lib", versioned, "site-packages");
}
