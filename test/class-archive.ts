import { classArchiveOptions, ensureClassArchive } from "../runner/spark/toolchain/class-archive.ts";
import { ensureToolchain } from "../runner/spark/toolchain/toolchain.ts";

/** Installs Spark, and has every later `spark-submit` use the archive, not only a local driver. */
export default async function useClassArchive() {
  const toolchain = await ensureToolchain();
  await ensureClassArchive(toolchain);
  process.env.SPARK_SUBMIT_OPTS = classArchiveOptions(toolchain);
}
