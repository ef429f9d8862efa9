// Scoring far more than the driver can hold. FEATURELOOM_BENCH_GB=0.1 gives a quick try.
import assert from "node:assert/strict";
import { copyFileSync, mkdirSync, statSync } from "node:fs";
import { Flights } from "./flights.ts";
import { measure, type Benchmark } from "./measure.ts";

const GIGABYTES = Number(process.env.FEATURELOOM_BENCH_GB ?? 5);
const SMALL_DRIVER = "targets:\n  local: { type: local, spark_conf: { spark.driver.memory: 2g } }\n";
const ROWS_IN_PART = 336_776;

export const benchmark: Benchmark = async (report) => {
  const flights = await Flights.copy();
  try {
    flights.edit("featureloom.yaml", (text) => text + SMALL_DRIVER);
    await flights.cli("train", "delays");
    mkdirSync(flights.path("new"));
    await flights.repeat(1, "part.csv", "EXCLUDE (arr_delay)");
    const parts = Math.ceil((GIGABYTES * 1e9) / statSync(flights.path("part.csv")).size);
    for (let part = 0; part < parts; part++)
      copyFileSync(flights.path("part.csv"), flights.path(`new/part-${part}.csv`));
    const work = async () => {
      const { stdout } = await flights.cli("predict", "delays", "--input", "new", "--out", "scores.csv");
      assert.equal(JSON.parse(stdout).rows, parts * ROWS_IN_PART);
    };
    report({
      what: `Predict ${GIGABYTES} GB in ${parts} part files with a 2 GB driver`,
      measured: await measure(work, { rounds: 1 }),
    });
  } finally {
    flights.remove();
  }
};
