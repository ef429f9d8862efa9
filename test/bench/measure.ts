import { residentMegabytes } from "../../runner/base/system/memory.ts";

const SAMPLE_MS = 500;

export interface Measurement {
  /** The median. */
  seconds: number;
  /** The most resident memory seen in the processes that this one started. */
  peakMegabytes: number;
}

/** One line of the report. */
export interface Line {
  what: string;
  measured: Measurement;
  baseline?: Measurement & { what: string };
  goal?: string;
}

/** A file `name.bench.ts` in this folder exports one of these as `benchmark`. */
export type Benchmark = (report: (line: Line) => void) => Promise<void>;

export interface MeasureOptions {
  rounds?: number;
  /** Runs before each round, off the clock. */
  prepare?: (round: number) => unknown;
  /** The process whose memory counts, where it is not one that this process started. */
  of?: number;
}

/** `work` may return its own time in seconds, where only a part of it counts. */
export async function measure(
  work: (round: number) => Promise<unknown>,
  { rounds = 3, prepare, of }: MeasureOptions = {},
): Promise<Measurement> {
  const times: number[] = [];
  let peakMegabytes = 0;
  const sample = async () => {
    const megabytes = await (of ? residentMegabytes(of) : childMemory());
    peakMegabytes = Math.max(peakMegabytes, megabytes ?? 0);
  };
  for (let round = 0; round < rounds; round++) {
    await prepare?.(round);
    const timer = setInterval(() => void sample(), SAMPLE_MS);
    const started = performance.now();
    try {
      const own = await work(round);
      times.push(typeof own === "number" ? own : (performance.now() - started) / 1000);
    } finally {
      clearInterval(timer);
    }
  }
  return { seconds: median(times), peakMegabytes };
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return ((sorted[(sorted.length - 1) >> 1] ?? NaN) + (sorted[sorted.length >> 1] ?? NaN)) / 2;
}

async function childMemory(): Promise<number> {
  return ((await residentMegabytes(process.pid)) ?? 0) - process.memoryUsage.rss() / 2 ** 20;
}
