import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { Session } from "../../runner/spark/session.ts";
import { bundle } from "../../runner/operations/bundle.ts";
import { evaluate } from "../../runner/operations/evaluate.ts";
import { withExperiment } from "../../runner/operations/request/learning.ts";
import { explain } from "../../runner/operations/explain.ts";
import { predict } from "../../runner/operations/predict.ts";
import { train } from "../../runner/operations/train.ts";
import { experimentSchema } from "../../runner/project/file/tasks.ts";
import { python, readColumns } from "../spark/sample.ts";
import { jsonOf } from "../targets/cli.ts";
import * as flights from "../targets/flights.ts";
import { on, root } from "./site.ts";
import { client } from "./targets.ts";

const session = new Session();
const pair = { ...client, spark_conf: { ...client.spark_conf, "spark.executor.instances": 2 } };
const params = { n_estimators: 20, max_depth: 3 };

beforeAll(() => flights.writeFlights(root, { pair }));
afterAll(() => session.close());

async function context(keys: object) {
  const project = await on("pair");
  const experiment = { ...project.experiments.delays, features: ["hour", "carrier"], ...keys };
  return withExperiment({ project, session }, "delays", experimentSchema.parse(experiment));
}

test("past the memory budget, two workers give the driver's AUC and interval", async () => {
  const question = { experiment: "delays", add: ["distance"] };
  const here = await evaluate(await context({ model: { params } }), question);
  const there = await evaluate(await context({ model: { params, memory_budget: "1k" } }), question);
  expect([here.trainedIn, there.trainedIn]).toEqual(["driver", "spark"]);
  expect(Math.abs(Number(there.candidate?.test.auc) - Number(here.candidate?.test.auc))).toBeLessThan(0.002);
  expect(Math.abs(Number(there.delta?.low) - Number(here.delta?.low))).toBeLessThan(0.002);
});

test.each(["xgboost", "lightgbm"])(
  "%s: trials run on executors, and the model on HDFS scores files of this machine",
  async (type) => {
    const tune = { method: "grid", folds: 2, parallel: 4, space: { max_depth: [1, 8] } };
    const tuning = await context({ model: { type, params }, tune });
    const trained = await train(tuning, { experiment: "delays", tune: true });
    const [shallow, deep] = trained.searches[0]?.trials ?? [];
    expect(deep?.train).toBeGreaterThan(Number(shallow?.train));

    const [input, out] = [path.join(root, "data", "flights.csv"), path.join(root, `${type}.parquet`)];
    await predict(tuning, { experiment: "delays", input, out });
    const [{ score = [] }, tested] = [await readColumns(out), await readColumns(trained.predictions)];
    expect(tested._row?.map((row) => score[Number(row)])).toEqual(tested.baseline);
  },
);

test("explain brings its worst rows back from HDFS", async () => {
  const { features, worst } = await explain(await context({ model: { params } }), { experiment: "delays" });
  expect([features[0]?.column, worst.first.length]).toEqual(["hour", 10]);
  const { _row: written } = await readColumns(worst.path);
  expect(written).toEqual(expect.arrayContaining(worst.first.map(([row]) => Number(row))));
});

const LOOKS_BACK = python(`
  from pyspark.ml.feature import VectorAssembler

  def lateness(raw_data: DataFrame):
      return featureloom.history(raw_data, "origin", of="label", known_after="12h", windows="7d")

  def routes(raw_data: DataFrame, auxiliary_train=None):
      if auxiliary_train:
          return auxiliary_train
      means = raw_data.groupBy("dest").agg(F.avg("distance").alias("miles"), F.min("time_hour").alias("opened"))
      return {"routes": VectorAssembler(inputCols=["miles"], outputCol="route").transform(means).drop("miles")}

  def opened(raw_data: DataFrame, auxiliaries):
      return featureloom.lookup(raw_data, auxiliaries["routes"], "dest")`);

const JOB = `import sys, featureloom
from pyspark.sql import SparkSession

spark = SparkSession.builder.config("spark.sql.session.timeZone", "Asia/Tokyo").getOrCreate()
rows = spark.read.parquet(sys.argv[1]).where("month = 12").orderBy("_row")
for location in sys.argv[2:]:
    print("scores:", [it.score for it in featureloom.load(location).transform(rows.drop("arr_delay")).collect()])
`;

test(
  "spark-submit scores with a bundle on HDFS, and with one that the nodes cannot see",
  { timeout: 1_200_000 },
  async () => {
    writeFileSync(path.join(root, "features", "looks_back.py"), LOOKS_BACK);
    writeFileSync(path.join(root, "job.py"), JOB);
    const given = await context({ features: ["hour", "lateness", "opened"], model: { params } });
    const { predictions, source } = await train(given, { experiment: "delays" });
    const places = [path.join(root, "model"), `${given.project.store}/shipped`];
    for (const out of places) {
      expect((await bundle(given, { experiment: "delays", out })).checked.against).toBe("recorded");
    }
    await session.close();

    const { stderr } = await jsonOf(
      root,
      "submit",
      "--target",
      "pair",
      "job.py",
      `${source}/_split=test`,
      ...places,
    );
    const printed = [...stderr.matchAll(/^scores: (.*)/gm)].map(([, list = ""]) => JSON.parse(list));
    const { _row: rows = [], baseline = [] } = await readColumns(predictions);
    const lines = readFileSync(path.join(root, "data", "flights.csv"), "utf8").split("\n");
    const month = lines[0]?.split(",").indexOf("month") ?? 0;
    const december = baseline.filter(
      (_, index) => lines[Number(rows[index]) + 1]?.split(",")[month] === "12",
    );
    expect(december.length).toBeGreaterThan(100);
    expect(printed).toEqual([december, december]);
  },
);
