import { mkdtemp, open, readdir, readFile, rm } from "node:fs/promises";
import os from "node:os";
import path from "node:path";
import { execa } from "execa";
import { measure, type Benchmark } from "./measure.ts";

const ROOT = path.resolve(import.meta.dirname, "../..");
const FIXTURES = path.join(ROOT, "test/unit/triage/fixtures");
const MEGABYTES = Number(process.env.TRIAGE_MEGABYTES ?? 1024);
const LAST_WORDS = " java.io.IOException: No space left on device\n";

export const benchmark: Benchmark = async (report) => {
  const names = (await readdir(FIXTURES)).filter((name) => name.endsWith(".log"));
  const logs = await Promise.all(names.map((name) => readFile(path.join(FIXTURES, name), "utf8")));
  const pieces = { "Spark's logs, repeated": logs.join(""), "one line": "0123456789 ".repeat(10_000) };
  const folder = await mkdtemp(path.join(os.tmpdir(), "featureloom-triage-"));
  try {
    for (const [what, piece] of Object.entries(pieces)) {
      const log = path.join(folder, "spark.log");
      await repeatInto(log, Buffer.from(piece));
      const measured = await measure(() => triage(log), { rounds: 1 });
      report({ what: `triage of ${MEGABYTES} MB, ${what}`, measured, goal: "1 GB in under 200 MB" });
    }
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
};

async function repeatInto(log: string, piece: Buffer): Promise<void> {
  const file = await open(log, "w");
  try {
    for (let size = 0; size < MEGABYTES * 2 ** 20; size += piece.length) await file.appendFile(piece);
    await file.appendFile(LAST_WORDS);
  } finally {
    await file.close();
  }
}

async function triage(log: string): Promise<void> {
  const { stdout } = await execa(process.execPath, [
    path.join(ROOT, "dist/cli.cjs"),
    "triage",
    log,
    "--json",
  ]);
  if (!stdout.includes('"disk-full"')) throw new Error("Triage missed the error at the end of the log.");
}
