// A third of Spark's start goes on loading classes. Java can map them from an archive instead.
import { existsSync } from "node:fs";
import { rm } from "node:fs/promises";
import path from "node:path";
import { installedPath } from "../../base/system/installation.ts";
import { runProgram } from "../../base/system/processes.ts";
import { withScratch } from "../../base/system/scratch.ts";
import { buildOnce, cachePath, fingerprint, type SetupOptions } from "./cache.ts";
import { toolchainEnv, type Toolchain } from "./toolchain.ts";

const ARCHIVE = "spark.jsa";
/** Java ignores an archive that does not fit it, and need not say so. */
const QUIET = "-Xlog:cds*=off";

function folderOf({ spark, java }: Toolchain): string {
  return cachePath("classes", fingerprint(spark.path, spark.version, java.path, java.version));
}

/** Spark's launcher splits its options at spaces, and takes a backslash for an escape. */
function javaOption(name: string, folder: string): string {
  return `${QUIET} "-XX:${name}=${path.join(folder, ARCHIVE).replace(/["\\]/g, "\\$&")}"`;
}

/** For SPARK_SUBMIT_OPTS. Empty until the archive is made. */
export function classArchiveOptions(toolchain: Toolchain): string {
  const folder = folderOf(toolchain);
  return existsSync(path.join(folder, ARCHIVE)) ? javaOption("SharedArchiveFile", folder) : "";
}

/** Where Java cannot make one, as before version 13, the folder stays empty, and nobody tries again. */
export async function ensureClassArchive(toolchain: Toolchain, options: SetupOptions = {}): Promise<void> {
  await buildOnce(folderOf(toolchain), async (draft) => {
    options.onProgress?.("Preparing Java to start Spark quickly");
    const source = installedPath("runner", "python");
    const env = {
      ...toolchainEnv(toolchain),
      PYTHONPATH: [source, ...toolchain.spark.pythonPath].join(path.delimiter),
      SPARK_LOCAL_IP: "127.0.0.1",
      SPARK_REMOTE: undefined,
      SPARK_SUBMIT_OPTS: `-XX:TieredStopAtLevel=1 ${javaOption("ArchiveClassesAtExit", draft)}`,
    };
    const argv = [toolchain.python.path, "-B", "-m", "featureloom.driver.class_archive"];
    const { exitCode } = await withScratch((cwd) => runProgram({ argv, env, cwd }, options));
    if (exitCode !== 0) await rm(path.join(draft, ARCHIVE), { force: true });
  });
}
