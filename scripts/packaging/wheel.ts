import { mkdir } from "node:fs/promises";
import path from "node:path";
import { execa } from "execa";
import { installedPath } from "../../runner/base/system/installation.ts";
import { VERSION } from "../../runner/base/system/version.ts";
import { ensureToolchain } from "../../runner/spark/toolchain/toolchain.ts";

/** Packs the Python package into `folder`, as every bundle has it. Returns the wheel's path. */
export async function buildWheel(folder: string): Promise<string> {
  const { python } = await ensureToolchain({ pins: "runtime", extras: [] }, {});
  await mkdir(folder, { recursive: true });
  const args = ["-B", "-m", "featureloom.bundles.wheel", path.resolve(folder), VERSION];
  return (await execa(python.path, args, { cwd: installedPath("runner", "python") })).stdout;
}
