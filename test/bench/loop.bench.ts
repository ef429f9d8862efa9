// From a save, or from nothing, to the verdict.
import assert from "node:assert/strict";
import { Flights, lineReader } from "./flights.ts";
import { measure, type Benchmark, type Measurement } from "./measure.ts";

const EVALUATE = ["evaluate", "delays", "--add", "weather"];

export const benchmark: Benchmark = async (report) => {
  const flights = await Flights.copy();
  try {
    const script = await measure(async () => (await flights.byHand("script")).finish());
    const baseline = { what: "the PySpark script", ...script };
    const saved = await saveToVerdict(flights);
    report({
      what: "Save weather, get the verdict, warm",
      measured: saved,
      baseline,
      goal: "under 5 s, 25× faster",
    });
    report({
      what: "The same",
      measured: saved,
      baseline: { what: "one bare XGBoost fit", ...(await bareFit(flights)) },
    });

    const evaluate = async () => requireBetter((await flights.cli(...EVALUATE)).stdout);
    const cold = await measure(evaluate, { prepare: () => flights.emptyStore() });
    report({
      what: "Evaluate from an empty store, Spark not started",
      measured: cold,
      baseline,
      goal: "2.5× faster",
    });
    report({
      what: "Evaluate with nothing changed",
      measured: await measure(evaluate, { rounds: 5 }),
      goal: "under 0.5 s",
    });
  } finally {
    flights.remove();
  }
};

/** Each save changes the feature's values, so that both the extractor and the model must run again. */
async function saveToVerdict(flights: Flights): Promise<Measurement> {
  const watcher = flights.cli(...EVALUATE, "--watch");
  const ended = watcher.catch(() => undefined);
  const next = lineReader(watcher.stdout);
  try {
    requireBetter(await next());
    flights.edit("features/weather.py", (text) =>
      text.replace(/^( +return )(.+)$/m, '$1($2).withColumn("visib", F.col("visib") + 0)').concat(IMPORT),
    );
    requireBetter(await next());
    const save = async (round: number) => {
      flights.edit("features/weather.py", (text) => text.replace(/\+ \d+\)/, `+ ${round + 1})`));
      const result = await next();
      requireBetter(result);
      assert.match(result, /"name":"weather","cached":false/);
    };
    return await measure(save, { rounds: 7 });
  } finally {
    watcher.kill("SIGINT");
    await ended;
  }
}

const IMPORT = "from pyspark.sql import functions as F\n";

async function bareFit(flights: Flights): Promise<Measurement> {
  const byHand = await flights.byHand("serve");
  try {
    await byHand.time("fit");
    return await measure(() => byHand.time("fit"), { rounds: 5 });
  } finally {
    await byHand.finish();
  }
}

function requireBetter(json: string): void {
  assert.match(json, /"verdict":"better"/);
}
