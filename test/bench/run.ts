// `npm run bench [name…]`: runs the files `name.bench.ts` of this folder, or all of them.
import { readdirSync } from "node:fs";
import os from "node:os";
import { suggest } from "../../runner/base/names.ts";
import type { Benchmark, Line, Measurement } from "./measure.ts";

const FIRST = "loop";

// A command is cold unless its benchmark says otherwise.
process.env.FEATURELOOM_WARM = "0";

function describe({ seconds, peakMegabytes }: Measurement): string {
  const time = seconds < 1 ? `${(seconds * 1000).toFixed(0)} ms` : `${seconds.toFixed(2)} s`;
  return peakMegabytes > 0 ? `${time}, ${peakMegabytes.toFixed(0)} MB` : time;
}

function print({ what, measured, baseline, goal }: Line): void {
  const parts = [`${what}: ${describe(measured)}`];
  if (baseline && measured.seconds > 0) {
    const ratio = measured.seconds / baseline.seconds;
    const comparison =
      ratio < 1 ? `${(1 / ratio).toFixed(1)}× faster than` : `${ratio.toFixed(2)}× the time of`;
    parts.push(`${comparison} ${baseline.what} (${describe(baseline)})`);
  }
  if (goal) parts.push(`goal: ${goal}`);
  console.log(parts.join("; "));
}

const known = readdirSync(import.meta.dirname)
  .flatMap((file) => /^(.+)\.bench\.ts$/.exec(file)?.[1] ?? [])
  .sort((a, b) => Number(b === FIRST) - Number(a === FIRST));
const asked = process.argv.slice(2);
for (const name of asked.length > 0 ? asked : known) {
  if (!known.includes(name)) throw new Error(`There is no benchmark "${name}". ${suggest(name, known)}`);
  const { benchmark } = (await import(`./${name}.bench.ts`)) as { benchmark: Benchmark };
  await benchmark(print);
}
const memory = (os.totalmem() / 2 ** 30).toFixed(0);
console.log(
  `Medians, with peak memory. ${os.availableParallelism()} cores of ${os.cpus()[0]?.model}, ${memory} GB.`,
);
