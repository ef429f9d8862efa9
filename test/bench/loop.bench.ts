// From a save, or from nothing, to the verdict.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { stayingDrivers } from "../../runner/spark/staying/drivers.ts";
import { Flights, lineReader } from "./flights.ts";
import { measure, median, type Benchmark, type Line, type Measurement } from "./measure.ts";

const EVALUATE = ["evaluate", "delays", "--add", "weather"];
const IMPORT = "from pyspark.sql import Column, DataFrame, functions as F\n";
const ROUNDS = 7;
const CANDIDATES = 10;

type Baseline = NonNullable<Line["baseline"]>;

export const benchmark: Benchmark = async (report) => {
  const flights = await Flights.copy();
  try {
    await flights.cli("setup");
    const byHand = await measure(async () => (await flights.byHand("script")).finish());
    const script = { what: "the PySpark script", ...byHand };
    const evaluate = async () => requireBetter((await flights.cli(...EVALUATE)).stdout);
    report({
      what: "Evaluate from an empty store, Spark not started",
      measured: await measure(evaluate, { prepare: () => flights.emptyStore() }),
      baseline: script,
      goal: "2.5× faster",
    });
    const unchanged = await measure(evaluate, { rounds: 5 });
    report({ what: "Evaluate with nothing changed", measured: unchanged, goal: "under 0.5 s" });
    for await (const line of warmLines(flights, script, await bareFits(flights))) report(line);
  } finally {
    await flights.cli("stop");
    flights.remove();
  }
};

/** Each edit changes the feature's values, so that the extractor, the model and the audit must all run again. */
async function* warmLines(
  flights: Flights,
  script: Baseline,
  bare: Record<"one" | "ten", Baseline>,
): AsyncGenerator<Line> {
  let edits = 0;
  const edit = () => flights.edit("features/weather.py", (text) => text.replace(/\+ \d+\)/, `+ ${++edits})`));
  flights.edit("features/weather.py", (text) =>
    text.replace(/^( +return )(.+)$/m, '$1($2).withColumn("visib", F.col("visib") + 0)').concat(IMPORT),
  );
  await flights.warm(...EVALUATE);
  const of = (await stayingDrivers())[0]?.pid;
  const command = async () => requireComputed((await flights.warm(...EVALUATE)).stdout);
  const warm = { rounds: ROUNDS, prepare: edit, of };
  const what = "Edit weather and run evaluate";
  yield { what: `${what}, on a new driver`, measured: await measure(command, warm), baseline: script };

  const saves = await watched(flights, edit, of);
  yield {
    what: "Save under --watch: the first verdict",
    measured: saves.first,
    baseline: bare.one,
    goal: "2×",
  };
  yield { what: "The complete one", measured: saves.complete, baseline: script, goal: "20× faster" };
  yield {
    what: `${what}, later`,
    measured: await measure(command, warm),
    baseline: script,
    goal: "15× faster",
  };

  const names = Array.from({ length: CANDIDATES }, (_, number) => `mix${number}`);
  const write = (round: number) => {
    const code = (name: string, number: number) =>
      `def ${name}(raw_data: DataFrame) -> Column:\n    return F.col("minute") * ${number + 1} + F.col("day") + ${round}\n`;
    writeFileSync(flights.path("features/mixes.py"), IMPORT + names.map(code).join(""));
  };
  const each = async () => {
    const { stdout } = await flights.warm(
      "evaluate",
      "delays",
      "--each",
      ...names.flatMap((it) => ["--add", it]),
    );
    assert.equal(JSON.parse(stdout).candidates.length, CANDIDATES);
  };
  const measured = await measure(each, { prepare: write, of });
  yield { what: "Evaluate ten new candidates with --each", measured, baseline: bare.ten, goal: "1.3×" };
}

async function watched(flights: Flights, edit: () => void, of?: number) {
  const watcher = flights.warm(...EVALUATE, "--watch");
  const ended = watcher.catch(() => undefined);
  const next = lineReader(watcher.stdout);
  const firsts: number[] = [];
  let saved = 0;
  try {
    requireBetter(await next());
    watcher.stderr.on("data", (text) => {
      if (String(text).includes("Being checked: better")) firsts.push((performance.now() - saved) / 1000);
    });
    const save = async () => {
      saved = performance.now();
      edit();
      requireComputed(await next());
    };
    const complete = await measure(save, { rounds: ROUNDS, of });
    assert.equal(firsts.length, ROUNDS);
    return { complete, first: { seconds: median(firsts), peakMegabytes: 0 } satisfies Measurement };
  } finally {
    watcher.kill("SIGINT");
    await ended;
  }
}

async function bareFits(flights: Flights): Promise<Record<"one" | "ten", Baseline>> {
  const byHand = await flights.byHand("serve");
  try {
    await byHand.time("fit");
    return {
      one: { what: "one bare XGBoost fit", ...(await measure(() => byHand.time("fit"), { rounds: ROUNDS })) },
      ten: { what: "their bare fits", ...(await measure(() => byHand.time("fits", CANDIDATES))) },
    };
  } finally {
    await byHand.finish();
  }
}

function requireBetter(json: string): void {
  assert.match(json, /"verdict":"better"/);
}

function requireComputed(json: string): void {
  requireBetter(json);
  assert.match(json, /"name":"weather","cached":false/);
}
