import { execa } from "execa";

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
}

/** `work` may return its own time in seconds, where only a part of it counts. */
export async function measure(
  work: (round: number) => Promise<unknown>,
  { rounds = 3, prepare }: MeasureOptions = {},
): Promise<Measurement> {
  const times: number[] = [];
  let peakMegabytes = 0;
  const sample = async () => {
    const megabytes = await childMemory();
    peakMegabytes = Math.max(peakMegabytes, megabytes);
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
  const { stdout } = await execa("ps", ["-A", "-o", "pid=,ppid=,rss="], { reject: false });
  const processes = stdout.split("\n").map((line) => line.trim().split(/\s+/).map(Number));
  const below = (parent: number): number =>
    processes.reduce((sum, [pid = 0, ppid, rss = 0]) => (ppid === parent ? sum + rss + below(pid) : sum), 0);
  return below(process.pid) / 1024;
}
