// `history` over a shop's invoice lines, against the range join that people write by hand. Spark is warm.
import assert from "node:assert/strict";
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { DuckDBInstance, type DuckDBConnection } from "@duckdb/node-api";
import { stringify } from "yaml";
import { pathLiteral } from "../../runner/data/sql.ts";
import { extract } from "../../runner/operations/extract.ts";
import { openProject } from "../../runner/project/file/project.ts";
import { Session } from "../../runner/spark/session.ts";
import { measure, median, type Benchmark, type Measurement } from "./measure.ts";

const DATA = path.resolve(import.meta.dirname, "../../../shared/data/online-retail");
const ROUNDS = 3;
const WINDOWS = ["7d", "28d", "91d", "all"];
const STATISTICS = ["count", "sum", "mean", "min", "max"];

const CODE = `from pyspark.sql import DataFrame, functions as F
import featureloom

WINDOWS, STATISTICS = ${JSON.stringify(WINDOWS)}, ${JSON.stringify(STATISTICS)}

def swept(raw_data: DataFrame):
    return featureloom.history(
        raw_data, "customer", events="lines", of="quantity * price", stats=STATISTICS, windows=WINDOWS, name="swept"
    )

def plain(raw_data: DataFrame):
    return F.col("customer")

def joined(raw_data: DataFrame):
    lines = featureloom.dataset("lines").selectExpr("customer AS buyer", "time AS at", "quantity * price AS money")
    pairs = raw_data.join(lines, F.expr("customer = buyer AND at < time"), "left")
    def money(window):
        return F.expr("money" if window == "all" else f"IF(at >= time - INTERVAL {window[:-1]} DAYS, money, NULL)")
    return pairs.groupBy("_row").agg(
        *(getattr(F, it)(money(window)).alias(f"joined_{it}_{window}") for window in WINDOWS for it in STATISTICS)
    )
`;

/** How each table is made ten times as long. */
const GROWTHS = {
  "more customers": "customer + 100000 * range AS customer",
  "busier customers": "time + to_hours(range) AS time",
};

export const benchmark: Benchmark = async (report) => {
  if (!existsSync(DATA)) return console.log(`Skipped: there is no ${DATA}.`);
  const root = mkdtempSync(path.join(os.tmpdir(), "featureloom-bench-"));
  const [session, connection] = [new Session(), await (await DuckDBInstance.create()).connect()];
  let edits = 0;
  const run = (name: string, data: string) => async () => {
    writeProject(root, data, `${CODE}\n# ${edits++}\n`);
    const { extractors } = await extract({ project: await openProject(root), session }, { names: [name] });
    assert.ok(extractors[0] && !extractors[0].cached);
    return extractors[0].path;
  };
  try {
    await assertEqual(connection, await run("swept", DATA)(), await run("joined", DATA)());
    await run("swept", DATA)();
    const [measured, joined] = await inTurns(run("swept", DATA), run("joined", DATA));
    const what = `${WINDOWS.length * STATISTICS.length} windowed columns`;
    report({ what, measured, baseline: { what: "a range join", ...joined }, goal: "at least 5× faster" });

    for (const [growth, replaced] of Object.entries(GROWTHS)) {
      const larger = path.join(root, growth);
      mkdirSync(larger);
      for (const file of ["customer_weeks.parquet", "lines.parquet"]) {
        const [from, to] = [DATA, larger].map((folder) => pathLiteral(path.join(folder, file)));
        await connection.run(`COPY (SELECT t.* REPLACE (${replaced}) FROM ${from} t, range(10)) TO ${to}`);
      }
      // The rows are built off the clock.
      await run("plain", larger)();
      const [tenfold, plain] = await inTurns(run("swept", larger), run("swept", DATA));
      report({
        what: `Ten times the rows and events, from ${growth}`,
        measured: tenfold,
        baseline: { what: "the data as it is", ...plain },
        goal: "at most 12×",
      });
    }
  } finally {
    connection.closeSync();
    await session.close();
    rmSync(root, { recursive: true });
  }
};

function writeProject(root: string, data: string, code: string): void {
  const dataset = (name: string) => ({ path: path.join(data, `${name}.parquet`), time: "time" });
  const datasets = { weeks: dataset("customer_weeks"), lines: dataset("lines") };
  const repeat = { dataset: "weeks", label: "bought", split: { where: "time >= '2011-09-05'" } };
  writeFileSync(path.join(root, "featureloom.yaml"), stringify({ datasets, experiments: { repeat } }));
  mkdirSync(path.join(root, "features"), { recursive: true });
  writeFileSync(path.join(root, "features/money.py"), code);
}

/** So that whatever else loads the machine weighs on both alike. */
async function inTurns(
  first: () => Promise<unknown>,
  second: typeof first,
): Promise<[Measurement, Measurement]> {
  const rounds: [Measurement, Measurement][] = [];
  for (let round = 0; round < ROUNDS; round++)
    rounds.push([await measure(first, { rounds: 1 }), await measure(second, { rounds: 1 })]);
  const summary = (side: 0 | 1): Measurement => ({
    seconds: median(rounds.map((it) => it[side].seconds)),
    peakMegabytes: Math.max(...rounds.map((it) => it[side].peakMegabytes)),
  });
  return [summary(0), summary(1)];
}

/** SQL's sum of nothing is null, where that of `history` is 0. */
async function assertEqual(connection: DuckDBConnection, swept: string, joined: string): Promise<void> {
  const [ours, theirs] = [swept, joined].map(
    (folder) => `read_parquet([${pathLiteral(folder)} || '/**/*.parquet'], hive_partitioning = false)`,
  );
  const differences = WINDOWS.flatMap((window) =>
    STATISTICS.map((it) => `abs(coalesce(swept_${it}_${window}, 0) - coalesce(joined_${it}_${window}, 0))`),
  );
  const sql = `SELECT max(greatest(${differences.join()})) FROM ${ours} JOIN ${theirs} USING (_row)`;
  const worst = (await connection.runAndReadAll(sql)).getRows()[0]?.[0];
  assert.ok(typeof worst === "number" && worst < 0.01, `The two differ by ${String(worst)}.`);
}
