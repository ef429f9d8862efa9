// The flights rows many times over. FEATURELOOM_BENCH_TIMES=2,4 and FEATURELOOM_BENCH_GB=0.1 give a quick try.
import assert from "node:assert/strict";
import { copyFileSync, mkdirSync, statSync } from "node:fs";
import { DuckDBInstance } from "@duckdb/node-api";
import { execa } from "execa";
import { pathLiteral } from "../../runner/data/sql.ts";
import { Flights } from "./flights.ts";
import { measure, type Benchmark } from "./measure.ts";

const TIMES = (process.env.FEATURELOOM_BENCH_TIMES ?? "10,100").split(",").map(Number);
const GIGABYTES = Number(process.env.FEATURELOOM_BENCH_GB ?? 5);
const SMALL_DRIVER = "targets:\n  local: { type: local, spark_conf: { spark.driver.memory: 2g } }\n";

export const benchmark: Benchmark = async (report) => {
  const flights = await Flights.copy();
  try {
    const once = await evaluate(flights, 1, "");
    for (const times of TIMES) {
      const { said, ...measured } = await evaluate(flights, times, "");
      const baseline = { ...once, what: `the rows once (${once.said})` };
      report({
        what: `Evaluate ${times}× the rows (${said})`,
        measured,
        baseline,
        goal: `at most ${times}× the time`,
      });
    }
    const { said, ...measured } = await evaluate(flights, TIMES[0] ?? 1, "memory_budget: 1m");
    report({
      what: `Evaluate ${TIMES[0]}× the rows past the budget (${said})`,
      measured,
      goal: "AUC within 0.002",
    });
    report(await predict(flights));
  } finally {
    flights.remove();
  }
};

/** From an empty store. Large sizes take minutes, so each runs once. */
async function evaluate(flights: Flights, times: number, model: string) {
  await repeatFlights(flights, times, "data/repeated.parquet");
  configure(flights, model);
  flights.emptyStore();
  let said = "";
  const work = async () => {
    const runner = flights.cli("evaluate", "delays", "--add", "weather");
    let megabytes = 0;
    const look = async () => {
      const { stdout } = await execa("ps", ["-o", "rss=", "-p", String(runner.pid)], { reject: false });
      megabytes = Math.max(megabytes, Number(stdout) / 1024);
    };
    const timer = setInterval(() => void look(), 1000);
    const { trainedIn, baseline, candidate } = JSON.parse(
      (await runner.finally(() => clearInterval(timer))).stdout,
    );
    const scores = `${baseline.test.auc.toFixed(4)} → ${candidate.test.auc.toFixed(4)}`;
    said = `in ${trainedIn}, AUC ${scores}, runner ${megabytes.toFixed(0)} MB`;
  };
  return { ...(await measure(work, { rounds: 1 })), said };
}

async function predict(flights: Flights) {
  await repeatFlights(flights, 1, "data/repeated.parquet");
  configure(flights, "", SMALL_DRIVER);
  await flights.cli("train", "delays");
  mkdirSync(flights.path("new"));
  await repeatFlights(flights, 1, "part.csv", "EXCLUDE (arr_delay)");
  const parts = Math.ceil((GIGABYTES * 1e9) / statSync(flights.path("part.csv")).size);
  for (let part = 0; part < parts; part++)
    copyFileSync(flights.path("part.csv"), flights.path(`new/part-${part}.csv`));
  const work = async () => {
    const { stdout } = await flights.cli("predict", "delays", "--input", "new", "--out", "scores.csv");
    assert.equal(JSON.parse(stdout).rows, parts * 336_776);
  };
  return {
    what: `Predict ${GIGABYTES} GB in ${parts} part files with a 2 GB driver`,
    measured: await measure(work, { rounds: 1 }),
  };
}

function configure(flights: Flights, model: string, more = ""): void {
  flights.edit("featureloom.yaml", (text) =>
    text
      .replaceAll("data/flights.csv", "data/repeated.parquet")
      .replace(/type: xgboost\n( +memory_budget.*\n)?/, `type: xgboost\n${model && `      ${model}\n`}`)
      .concat(more),
  );
}

async function repeatFlights(flights: Flights, times: number, file: string, columns = ""): Promise<void> {
  const connection = await (await DuckDBInstance.create()).connect();
  await connection.run(`
    SET TimeZone = 'UTC';
    CREATE TABLE flights AS FROM read_csv(${pathLiteral(flights.path("data/flights.csv"))}, nullstr = 'NA');
    COPY (SELECT flights.* ${columns} FROM flights, range(${times})) TO ${pathLiteral(flights.path(file))}`);
  connection.closeSync();
}
