// A Python that has Spark's libraries and the wheel, and no Node on its PATH.
import { existsSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import path from "node:path";
import { execa } from "execa";
import type { Pins } from "../runner/spark/toolchain/environment.ts";
import { installedExtras } from "../runner/spark/toolchain/extras.ts";
import { ensureToolchain, toolchainEnv } from "../runner/spark/toolchain/toolchain.ts";
import { runUv } from "../runner/spark/toolchain/uv.ts";

/** Into the job's own folder, where the driver finds it and Spark's workers do not. */
export async function installWheel(wheel: string, folder: string) {
  const { python } = await ensureToolchain();
  await runUv(
    ["pip", "install", "--no-deps", "--python", python.path, "--target", folder, wheel],
    "install it",
    {},
  );
}

/** Gives what it prints. */
export async function runWithWheel(args: string[], folder: string, pins: Pins = "runtime") {
  const toolchain = await ensureToolchain({ pins, extras: pins === "runtime" ? ["lightgbm"] : [] });
  const { stdout } = await execa(toolchain.python.path, ["-B", ...args], {
    cwd: folder,
    env: {
      ...toolchainEnv(toolchain),
      PATH: pathWithoutNode(path.join(folder, "programs")),
      PYTHONPATH: installedExtras(toolchain.python).join(path.delimiter),
      // Or a worker would find the package in its working folder.
      PYSPARK_SUBMIT_ARGS: "--conf spark.executorEnv.PYTHONSAFEPATH=1 pyspark-shell",
      SPARK_LOCAL_IP: "127.0.0.1",
      TZ: "America/New_York",
    },
  });
  return stdout;
}

/** Node may lie beside the shell that Spark needs. */
function pathWithoutNode(folder: string): string {
  mkdirSync(folder, { recursive: true });
  const linked = new Set(["node", "nodejs", ...readdirSync(folder)]);
  for (const from of (process.env.PATH ?? "").split(path.delimiter).filter(existsSync)) {
    for (const name of readdirSync(from).filter((it) => !linked.has(it))) {
      symlinkSync(path.join(from, name), path.join(folder, name));
      linked.add(name);
    }
  }
  return folder;
}
