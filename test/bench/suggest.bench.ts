// `suggest` from the project file alone: an empty store, and Spark not started. Then Featuretools on the shop.
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { execa } from "execa";
import { stringify } from "yaml";
import { suggestedSchema } from "../../runner/contract/idea-results.ts";
import { toolPython } from "../../runner/spark/toolchain/tools.ts";
import { CLI, Flights } from "./flights.ts";
import { measure, type Benchmark } from "./measure.ts";

const DATA = path.resolve(import.meta.dirname, "../../../shared/data");
const FEATURETOOLS = [
  "featuretools==1.31.0",
  "pandas<3",
  "setuptools<81",
  "pyarrow",
  "scikit-learn",
  "xgboost-cpu",
];
const model = { params: { n_estimators: 100, max_depth: 4, learning_rate: 0.1 } };
const table = (file: string, time = "time") => ({ path: path.join(DATA, file), time });

const RETAIL = {
  datasets: {
    weeks: table("online-retail/customer_weeks.parquet"),
    lines: table("online-retail/lines.parquet"),
  },
  experiments: {
    task: {
      dataset: "weeks",
      label: "bought",
      split: { where: "time >= '2011-09-05'", gap: "28d" },
      features: ["country"],
      model,
    },
  },
};

const FOOTBALL = {
  datasets: {
    matches: {
      ...table("football/results.csv.gz", "date"),
      where: "date >= '2000-01-01' AND home_score IS NOT NULL",
    },
    appearances: table("football/appearances.parquet"),
  },
  experiments: {
    task: {
      dataset: "matches",
      label: "home_score > away_score",
      split: { where: "date >= '2020-01-01'" },
      features: ["neutral"],
      model,
    },
  },
};

export const benchmark: Benchmark = async (report) => {
  const flights = await Flights.copy();
  try {
    flights.edit("featureloom.yaml", (text) =>
      text.replace(/(time: time_hour\n)(?! +known_after)/, "$1    known_after: 12h\n"),
    );
    report(await suggested("the flights", flights.root, "delays", 0.713));
  } finally {
    flights.remove();
  }
  if (!existsSync(DATA)) return console.log(`Skipped the rest: there is no ${DATA}.`);
  report(await inProject("football", FOOTBALL, 0.771));
  report({ ...(await inProject("Online Retail", RETAIL, 0.733)), baseline: await featuretools() });
};

async function inProject(name: string, project: object, byHand: number) {
  const root = mkdtempSync(path.join(os.tmpdir(), "featureloom-bench-"));
  try {
    writeFileSync(path.join(root, "featureloom.yaml"), stringify(project));
    return await suggested(name, root, "task", byHand);
  } finally {
    rmSync(root, { recursive: true });
  }
}

async function suggested(name: string, cwd: string, experiment: string, byHand: number) {
  let printed = "";
  const work = async () =>
    void (printed = (await execa(process.execPath, [CLI, "suggest", experiment, "--json"], { cwd })).stdout);
  const measured = await measure(work, { rounds: 1 });
  const { baseline, candidate, suggestions, extractors, screening } = suggestedSchema
    .strip()
    .parse(JSON.parse(printed));
  const columns = extractors
    .filter((it) => suggestions.some(({ name }) => name === it.name))
    .flatMap((it) => it.columns);
  const scores = [baseline, candidate ?? baseline].map(({ test }) => test.auc?.toFixed(4)).join(" → ");
  const found = `${suggestions.length} extractors of ${screening.candidates} candidates, ${columns.length} columns`;
  return {
    what: `Suggest for ${name} (AUC ${scores}, ${found}${screening.exhausted ? ", out of time" : ""})`,
    measured,
    goal: `an AUC of ${(byHand - 0.005).toFixed(3)} in 180 s`,
  };
}

async function featuretools() {
  const python = await toolPython("Featuretools", FEATURETOOLS, {});
  const script = path.join(import.meta.dirname, "with_featuretools.py");
  let said = "";
  const work = async () =>
    void (said = (await execa(python, [script, path.join(DATA, "online-retail")])).stdout);
  return { ...(await measure(work, { rounds: 1 })), what: `Featuretools (${said})` };
}
