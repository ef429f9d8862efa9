import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import path from "node:path";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";
import { bundle, type BundleOptions } from "../../../runner/operations/bundle.ts";
import { codes, csv, Shop, testVisits } from "../models/shop.ts";
import { problemOf, python, readColumns, Sample } from "../sample.ts";
import { Production } from "./production.ts";

const KNOWN = ["visit", "user", "at", "shop", "zip", "price", "noise"];
const SCHEMA = "visit int, user string, at long, shop string, zip string, price double, noise double";
const LAST = 50;

const FEATURES = python(`
  from datetime import datetime
  from pathlib import Path

  from shared import doubled

  def past(raw_data: DataFrame):
      rows = featureloom.history(raw_data, "user", of="paid", known_after="7d")
      return featureloom.history(rows, "user", events="calls", of="minutes", stats="sum", windows="20d")

  def clock(raw_data: DataFrame):
      moment = F.timestamp_seconds(raw_data["at"] + raw_data["visit"] * 3600)
      return {
          "hour": F.hour(moment),
          "hour_in_python": F.udf(lambda it: doubled(it.hour), "int")(moment),
          "is_late": moment > F.lit(datetime(1970, 6, 15, 12)),
      }

  def rates(raw_data: DataFrame, auxiliary_train=None):
      return auxiliary_train or {"by_shop": raw_data.groupBy("shop").agg(F.avg("price").alias("usual"))}

  def in_pandas(raw_data, features):
      return raw_data["price"] * float(Path(featureloom.file("data/rate.txt")).read_text())

  def usual(raw_data: DataFrame, auxiliaries):
      return featureloom.lookup(raw_data, auxiliaries["by_shop"], "shop")`);

const calls = Array.from({ length: 600 }, (_, call) => ({
  user: `u${call % 60}`,
  made: new Date(call * 17_000_000).toISOString(),
  minutes: call % 11 === 0 ? "NA" : call % 13,
}));
const CALLS = csv(calls, ["user", "made", "minutes"]);

function richShop(keys: object = {}, factor = 2) {
  return new Shop({
    files: {
      "features/all.py": FEATURES,
      "shared.py": `def doubled(hour):\n    return hour * ${factor}\n`,
      "data/rate.txt": "1.5",
      "calls.csv": CALLS,
    },
    datasets: { calls: { path: "calls.csv", time: "made" } },
    experiment: { features: ["price", "zip", "past", "clock", "in_pandas", "usual"], ...keys },
  });
}

async function bundled(shop: Sample, out: string, options: Partial<BundleOptions> = {}) {
  return bundle(await shop.context(), { experiment: "buys", out, ...options });
}

async function lastRecorded(predictions: string, column = "baseline") {
  return (await readColumns(predictions))[column]?.slice(-LAST);
}

const close = (values: unknown[] = []) => values.map((it) => expect.closeTo(Number(it), 9));

test(
  "a plain job scores as training did, with the project gone and in another time zone",
  { timeout: 1_200_000 },
  async () => {
    const production = new Production();
    const shop = richShop({ model: { params: { n_estimators: 30, max_depth: 4 } } });
    const trained = await shop.train();
    const recorded = await lastRecorded(trained.predictions);
    const stored = await shop.values("clock");
    // A bundle holds the code as it was trained.
    shop.write("shared.py", "raise ValueError('edited since')\n");
    const result = await bundled(shop, production.path("first"));
    expect(result).toMatchObject({
      checked: { against: "recorded" },
      warnings: [],
      datasets: [
        { name: "calls", location: shop.path("calls.csv") },
        { name: "visits", location: shop.path("visits.csv") },
      ],
      contains: [
        { kind: "table", name: "by_shop", rows: 2 },
        { kind: "rows", rows: 1200, columns: ["visit", "user", "at", "shop", "price", "paid"] },
        { kind: "file", name: "data/rate.txt" },
        { kind: "categories", columns: ["zip"] },
      ],
    });
    const held = await readColumns(production.path("first/entries/rows"));
    expect(Object.keys(held)).not.toContain("spent");

    const other = richShop({ features: ["clock"] }, 3);
    await other.train();
    await bundled(other, production.path("second"));
    rmSync(new Sample().path("visits.csv"));
    production.write("new.csv", csv(testVisits.slice(-LAST), KNOWN));
    production.write("calls.csv", CALLS);
    production.write("shared.py", "def doubled(hour):\n    return -1\n");

    const found = await production.run(
      production.path("first", result.wheel),
      `
    import os, shutil, time, shared

    def state():
        context = spark.sparkContext
        settings = sorted(map(tuple, spark.sql("SET").collect()))
        active = SparkSession.getActiveSession()._jsparkSession.equals(spark._jsparkSession)
        return settings, dict(os.environ), dict(context.environment), time.tzname, sys.modules["shared"], active

    rows = spark.read.csv("new.csv", header=True, schema="${SCHEMA}")
    # Importing scikit-learn sets variables of its own.
    first, second = featureloom.load("first"), featureloom.load("second")
    before = state()
    given = {"calls": "calls.csv"}
    scored = first.transform(rows, given)
    found["columns"], found["by_path"] = scored.columns, values(scored, "score")["score"]
    frame = spark.read.csv("calls.csv", header=True, nullValue="NA", schema="user string, made timestamp, minutes int")
    found["by_frame"] = values(first.transform(rows.repartition(3), {"calls": frame}).orderBy("visit"), "score")["score"]
    found["second"] = values(second.features(rows), "hour_in_python")
    found["first"] = values(first.features(rows, given), "hour", "hour_in_python", "is_late")
    # The user has 20 stored visits, and one since, which counts only if it is given.
    later = rows.limit(1).withColumn("at", F.lit(86400 * 131).cast("long"))
    newer = later.withColumns({"at": F.col("at") - 86400 * 10, "paid": F.lit(100)})
    tables = given, {**given, "visits": newer}
    found["later"] = [first.features(later, it).first()["user_paid_mean_all"] for it in tables]
    found["empty"] = first.transform(rows.limit(0), given).count()
    found["changed"] = [repr(it) for it in zip(before, state()) if it[0] != it[1]]
    finds_it = F.udf(lambda: __import__("importlib.util").util.find_spec("featureloom") is not None, "boolean")
    found["on_workers"] = spark.range(1).select(finds_it()).first()[0]

    moved = rows.withColumns({"price": F.col("price") + 5, "zip": F.when(F.col("visit") % 2 == 0, "new")})
    found["drift"] = {it["feature"]: it for it in first.drift(moved, given)}
    with warnings.catch_warnings(record=True) as said:
        first.transform(rows.withColumn("at", F.col("at") + 86400 * 300), given)
    found["warnings"] = [it.message.code for it in said if isinstance(it.message, featureloom.FeatureloomWarning)]

    found["failures"] = [
        failure(lambda: first.transform(rows)),
        failure(lambda: first.transform(rows, {"cals": frame})),
        failure(lambda: first.transform(rows.drop("price"), given)),
        failure(lambda: first.transform(rows.drop("shop"), given)),
        failure(lambda: first.transform(rows.withColumn("price", F.lit("high")), given)),
        failure(lambda: first.transform(rows.withColumn("zip", F.lit(1)), given)),
        failure(lambda: first.transform(rows, {"calls": frame.drop("minutes")})),
        failure(lambda: first.transform(rows.toPandas())),
        failure(lambda: featureloom.load(".")),
    ]
    shutil.copyfile("second/bundle.json", "first/bundle.json")
    found["replaced"] = failure(lambda: first.transform(rows, given))`,
    );
    const last = (name: string) => stored[name]?.slice(-LAST) ?? [];
    expect(found).toMatchObject({
      columns: [...KNOWN, "score"],
      by_path: recorded,
      by_frame: recorded,
      first: { hour: last("hour"), hour_in_python: last("hour_in_python"), is_late: last("is_late") },
      second: { hour_in_python: last("hour").map((hour) => Number(hour) * 3) },
      on_workers: false,
      empty: 0,
      changed: [],
      drift: {
        price: { drifted: true, nulls: 0, unseen: null },
        zip: { drifted: true, nulls: 0.5, trainedNulls: 0, unseen: 0.5 },
        hour: { drifted: false },
        usual: { drifted: false },
      },
      warnings: ["old-history", "old-history"],
      replaced: expect.stringContaining("has been replaced since it was loaded"),
    });
    expect(found.later[1]).toBeCloseTo((found.later[0] * 20 + 100) / 21, 9);
    expect(found.failures).toEqual(
      [
        /^no-data: .*The dataset "calls" is not at .*datasets=\{"calls": frame\}/,
        /^unknown-dataset: .*Did you mean "calls"/,
        /^unknown-column: The input lacks price, which the model needs/,
        /features\/all.py:\d+: .*The input lacks shop, which an extractor reads/,
        /^column-type: The input, column "price": "high" is not of type double/,
        /^column-type: The input, column "zip": it is of type int, but was text/,
        /The dataset "calls" lacks minutes/,
        /^usage: The rows must be a Spark DataFrame/,
        /^bad-bundle: /,
      ].map((pattern) => expect.stringMatching(pattern)),
    );
  },
);

const CUSTOM = `
import pandas as pd

class Model:
    def fit(self, rows: pd.DataFrame):
        self.mean = rows["label"].mean()

    def predict(self, rows: pd.DataFrame):
        return rows["price"] * self.mean
`;

test("every kind of model and task scores the same from its bundle", async () => {
  const production = new Production();
  const features = { zip: { transform: "top", cover: 100 }, price: { transform: "bins", nbins: 4 } };
  const matrices = { ads: { dataset: "visits", features } };
  const shop = new Shop({ files: { "own.py": CUSTOM }, top: { matrices } });
  const trees = { params: { n_estimators: 5 } };
  const kinds: Record<string, [keys: object, scored: Record<string, string>]> = {
    logistic: [{ model: { type: "logistic" }, features: ["ads", "shop"] }, { score: "baseline" }],
    classes: [
      {
        task: "multiclass",
        label: "if(paid = 1, 'paid', if(spent > 40, 'near', 'left'))",
        model: { type: "logistic" },
      },
      { probability_near: "baseline_near", probability_paid: "baseline_paid" },
    ],
    light: [
      { model: { type: "lightgbm", ...trees }, per: "shop", label: { buys: "paid = 1", dear: "spent > 50" } },
      { buys: "baseline_buys", dear: "baseline_dear" },
    ],
    ranker: [{ task: "ranking", label: "paid", query: "at", model: trees }, { score: "baseline" }],
    custom: [
      { task: "regression", label: "spent", model: { type: "custom", class: "own.py" } },
      { score: "baseline" },
    ],
  };
  const expected: Record<string, Record<string, unknown>> = {};
  let wheel = "";
  for (const [name, [keys, scored]] of Object.entries(kinds)) {
    const { predictions } = await shop.set(keys).train();
    const result = await bundled(shop, production.path(name));
    expect(result.checked.against).toBe("recorded");
    expect(result.contains.filter(({ kind }) => kind === "rows")).toEqual([]);
    wheel = production.path(name, result.wheel);
    const scores: Record<string, unknown> = (expected[name] = {});
    for (const [column, recorded] of Object.entries(scored)) {
      scores[column] = close(await lastRecorded(predictions, recorded));
    }
  }
  await shop.set({ features: ["ads"] }).train({ refit: true });
  expect((await bundled(shop, production.path("refit"))).checked.against).toBe("predict");

  production.write("new.csv", csv(testVisits.slice(-LAST), KNOWN));
  const columns = Object.fromEntries(
    Object.entries(kinds).map(([name, [, scored]]) => [name, Object.keys(scored)]),
  );
  const found = await production.run(
    wheel,
    `
    rows = spark.read.csv("new.csv", header=True, schema="${SCHEMA}")
    for name, columns in ${JSON.stringify(columns)}.items():
        found[name] = values(featureloom.load(name).transform(rows), *columns)
    found["drifted"] = [it["feature"] for it in featureloom.load("refit").drift(rows.withColumn("zip", F.lit("01"))) if it["drifted"]]`,
  );
  expect(found).toEqual({ ...expected, drifted: ["ads.zip"] });
});

test("refuses a leak, a secret, a feature that it cannot repeat, and a folder that is no bundle", async () => {
  const production = new Production();
  const out = production.path("model");
  const features = python(`
    def peek(raw_data: DataFrame):
        return F.coalesce(raw_data["paid"], F.lit(0))

    def by_folder(raw_data: DataFrame):
        return F.when(F.lit("partial" in __file__), 0).otherwise(raw_data["price"])`);
  const shop = new Shop({
    files: { "features/bad.py": features },
    experiment: { features: ["price", "peek"] },
  });
  await shop.train();
  expect(await problemOf(bundled(shop, out))).toMatchObject({
    code: "leakage",
    message: expect.stringMatching(/learned from peek.*`accept`/),
  });
  shop.set({ accept: { peek: "it is a test" } });
  await bundled(shop, out);
  const first = readFileSync(path.join(out, "bundle.json"), "utf8");
  expect(
    globSync("**/*.{json,txt}", { cwd: out, absolute: true }).filter((it) =>
      readFileSync(it, "utf8").includes(shop.root),
    ),
  ).toEqual([]);
  expect((await problemOf(bundled(shop, out))).message).toContain("add --overwrite");

  await shop.set({ features: ["by_folder"] }).train();
  expect(await problemOf(bundled(shop, out, { overwrite: true }))).toMatchObject({ code: "bundle-differs" });
  shop.write("features/bad.py", `${features}\nURL = "https://svc:s3cret-word@localhost/"\n`);
  await shop.train();
  expect(await problemOf(bundled(shop, out, { overwrite: true }))).toMatchObject({
    code: "secret",
    message: expect.stringContaining("code/features/bad.py"),
  });
  expect(readFileSync(path.join(out, "bundle.json"), "utf8")).toBe(first);

  await shop.set({ features: ["price"] }).train();
  await bundled(shop, out, { overwrite: true });
  expect(existsSync(path.join(out, "code", "features"))).toBe(false);
  production.write("model/notes.txt", "mine");
  expect((await problemOf(bundled(shop, out, { overwrite: true }))).message).toContain("left alone");
  expect(readdirSync(production.root)).toEqual(["model"]);
});

test("keeps every column where the code computes their names, and says when the data has moved on", async () => {
  const production = new Production();
  const features = python(`
    def by_place(raw_data: DataFrame):
        rows = featureloom.target_encode(raw_data, "z" + "ip", name="place")
        return featureloom.lookup(rows, featureloom.dataset("shops"), "shop")`);
  const shop = new Shop({
    files: { "features/by_place.py": features, "shops.csv": "shop;size\nnorth;1,5\nsouth;2,5\n" },
    datasets: { shops: { path: "shops.csv" } },
    experiment: { features: ["by_place"] },
  });
  await shop.train();
  shop.write("shops.csv", "shop;size\nnorth;2,5\nsouth;1,5\n");
  const result = await bundled(shop, production.path("model"));
  expect(result.contains[0]).toMatchObject({ rows: 800, columns: expect.arrayContaining(["zip"]) });
  // Spark would not read these numbers as training did.
  expect(result.datasets).toEqual([{ name: "shops", location: null }]);
  expect([result.checked.against, codes(result)]).toEqual(["predict", ["scores-differ"]]);
});
