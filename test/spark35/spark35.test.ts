import { expect, onTestFinished, test } from "vitest";
import { Session } from "../../runner/spark/session.ts";
import { audit } from "../../runner/operations/audit.ts";
import { bundle } from "../../runner/operations/bundle.ts";
import { exportTable } from "../../runner/operations/export.ts";
import { suggest } from "../../runner/operations/suggest.ts";
import { ensureToolchain } from "../../runner/spark/toolchain/toolchain.ts";
import { csv, Shop, testVisits } from "../spark/models/shop.ts";
import { copySearchExample } from "../spark/ranking/search-example.ts";
import { Production } from "../spark/shipping/production.ts";
import { problemOf, python, readColumns, Sample } from "../spark/sample.ts";

test("PySpark 3.5 runs both styles, auxiliaries, the row check, the audit, models and ranking", async () => {
  const { spark, python: interpreter } = await ensureToolchain({ pins: "spark35" });
  const top = { targets: { local: { spark_home: spark.path } } };
  const session = new Session();
  onTestFinished(() => session.close());
  const files = {
    "features/f.py": python(`
      import pyspark.pandas
      def release(raw_data: DataFrame):
          return F.udf(lambda: pyspark.__version__[:3])()
      def spend(raw_data: DataFrame, auxiliary_train=None):
          return auxiliary_train or {"spend": raw_data.groupBy("user").agg(F.sum("price").alias("spent"))}
      def spent(raw_data: DataFrame, features, auxiliaries):
          return raw_data.join(auxiliaries["spend"], "user", "left")
      def left_over(raw_data, features):
          return features["spent"] - raw_data["price"]
      def lossy(raw_data: DataFrame):
          return raw_data.where("price > 10").withColumn("x", F.lit(1))
      def spent_before(raw_data: DataFrame):
          return featureloom.history(raw_data, events="log", by="user", of="price", stats=["sum", "last"])
      def spent_ever(raw_data: DataFrame):
          return raw_data.join(featureloom.dataset("log").groupBy("user").sum("price"), "user", "left")
      def has_paid(raw_data: DataFrame):
          return F.col("paid") + 1
    `),
  };
  const sample = new Sample({ files, top, experiment: { features: ["user"] } }, session);
  expect(await sample.values("release", "left_over")).toEqual({
    release: Array(6).fill("3.5"),
    left_over: [30, 0, 10, 0, -10, null],
  });
  expect(await problemOf(sample.extract("lossy"))).toMatchObject({ code: "lost-rows", line: 12 });
  expect(await sample.evaluate({ add: ["left_over"] })).toMatchObject({
    rows: { train: 4, test: 2 },
    verdict: "unclear",
    leaks: [],
  });
  sample.write("log.csv", "user,day,price\nann,1,5\nann,4,7\n");
  sample.configure({ dataset: { time: "day" }, datasets: { log: { path: "log.csv", time: "day" } } });
  const add = ["spent_before", "spent_ever", "has_paid"];
  expect(await audit(await sample.context(), { experiment: "buys", add })).toMatchObject({
    leaks: [
      { feature: "spent_ever", code: "future-leak" },
      { feature: "has_paid", code: "own-label" },
    ],
    audit: { notes: [] },
  });

  // From here on, as a Python of the user's own.
  await session.close();
  const own = new Session({ python: interpreter.path });
  onTestFinished(() => own.close());
  const shop = new Shop({}, own);
  for (const model of [{ type: "logistic" }, { params: { n_estimators: 3 }, workers: 2 }]) {
    const trained = await shop.set({ model }).train();
    expect(trained.baseline.test.auc).toBeGreaterThan(0.6);
  }
  shop.writeNewVisits();
  await shop.predict("new", "scores.parquet");
  expect((await readColumns(shop.path("scores.parquet"))).score).toHaveLength(400);

  const search = new Sample({}, own);
  await copySearchExample(search);
  expect(await search.evaluate({ experiment: "relevance", add: ["page_age"] })).toMatchObject({
    verdict: "better",
  });
  const out = search.path("vectors");
  await exportTable(await search.context(), { experiment: "relevance", out, vector: true });
  expect((await readColumns(out, "features.values AS slots")).slots?.[0]).toHaveLength(2);
});

test("PySpark 3.5 learns and predicts classes, and leaves a row that has no model without one", async () => {
  const session = new Session({ python: (await ensureToolchain({ pins: "spark35" })).python.path });
  onTestFinished(() => session.close());
  const keys = { task: "multiclass", label: "floor(spent / 40)", per: "shop", model: { type: "logistic" } };
  const shop = new Shop({ experiment: keys }, session);
  expect((await shop.train({ only: ["north"] })).baseline.test.accuracy).toBeGreaterThan(0.8);
  shop.writeNewVisits();
  await shop.predict("new", "classes.csv");
  expect(new Set(shop.lines("classes.csv").map((row) => row[1]))).toEqual(
    new Set(["class", "0", "1", "2", ""]),
  );

  const context = await shop.set({ features: ["noise"], model: {} }).context();
  const { suggestions } = await suggest(context, { experiment: "buys", max: 1, budget: "1h" });
  expect(suggestions[0]?.code).toContain('"price"');
});

test("a bundle that Spark 4 wrote scores the same on PySpark 3.5", async () => {
  const production = new Production();
  const features = python(`
    def past(raw_data: DataFrame):
        return featureloom.history(raw_data, "user", of="paid", known_after="7d")

    def hour(raw_data: DataFrame):
        return F.udf(lambda it: it.hour, "int")(F.timestamp_seconds(raw_data["visit"] * 3600))`);
  const session = new Session();
  onTestFinished(() => session.close());
  const experiment = { features: ["price", "past", "hour"], model: { type: "logistic" } };
  const shop = new Shop({ files: { "features/all.py": features }, experiment }, session);
  const { baseline = [] } = await readColumns((await shop.train()).predictions);
  const { wheel } = await bundle(await shop.context(), { experiment: "buys", out: production.path("model") });
  production.write("new.csv", csv(testVisits.slice(-20), ["visit", "user", "at", "price"]));
  const found = await production.run(
    production.path("model", wheel),
    `
    rows = spark.read.csv("new.csv", header=True, inferSchema=True)
    found = {"spark": spark.version[:3], **values(featureloom.load("model").transform(rows), "score")}`,
    { pins: "spark35" },
  );
  expect(found).toEqual({
    spark: "3.5",
    score: baseline.slice(-20).map((it) => expect.closeTo(Number(it), 9)),
  });
});
