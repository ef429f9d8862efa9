// The work of a project over Spark Connect, on a server that sees neither the project nor Featureloom.
import { existsSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { Cancelled } from "../../runner/base/errors.ts";
import { audit } from "../../runner/operations/audit.ts";
import { bundle } from "../../runner/operations/bundle.ts";
import { evaluate } from "../../runner/operations/evaluate.ts";
import { explain } from "../../runner/operations/explain.ts";
import { extract } from "../../runner/operations/extract.ts";
import { applyMatrix } from "../../runner/operations/matrices/apply.ts";
import { fitMatrix } from "../../runner/operations/matrices/fit.ts";
import { predict } from "../../runner/operations/predict.ts";
import { previewRemote } from "../../runner/operations/remote-preview.ts";
import { withExperiment } from "../../runner/operations/request/learning.ts";
import { suggest } from "../../runner/operations/suggest.ts";
import { train } from "../../runner/operations/train.ts";
import { openProject } from "../../runner/project/file/project.ts";
import { matrixSchema } from "../../runner/project/file/matrix-schema.ts";
import { experimentSchema } from "../../runner/project/file/tasks.ts";
import { Session } from "../../runner/spark/session.ts";
import { problemOf, python, readColumns } from "../spark/sample.ts";
import { featureloom } from "../targets/cli.ts";
import * as flights from "../targets/flights.ts";
import { DATABASE, inSession, psql, rig, SERVER, sparkSql, unique } from "./lake.ts";

const root = mkdtempSync(path.join(rig.folder, "projects", "flights "));
const session = new Session();
const store = `s3a://lake/${unique("store")}`;
const params = { n_estimators: 20, max_depth: 3 };
const at = (file: string) => path.join(root, file);

beforeAll(() =>
  flights.writeFlights(root, {
    remote: { type: "connect", url: SERVER, token: "%(SPARK_TOKEN)s", store, environment: { RATE: "7" } },
  }),
);
afterAll(() => session.close());

async function remote(keys: object = {}, datasets: object = {}) {
  const project = await openProject(root, { target: "remote" });
  const experiment = experimentSchema.parse({ ...project.experiments.delays, model: { params }, ...keys });
  const given = { project: { ...project, datasets: { ...project.datasets, ...datasets } }, session };
  return withExperiment(given, "delays", experiment);
}

/** The distinct values of an extractor with one column. */
async function valuesOf(name: string, code: string, datasets = {}) {
  writeFileSync(at("features/tried.py"), python(code));
  const context = await remote({}, datasets);
  const { extractors } = await extract(context, { names: [name] });
  const sql = `SELECT DISTINCT ${name} FROM data`;
  const { file } = await previewRemote(context, { path: extractors.at(-1)?.path ?? "", sql });
  return JSON.parse(String((await featureloom(root, ["preview", file, "--json"])).stdout)).rows.flat();
}

test("the verdict is the local one, to the last prediction", async () => {
  const context = { project: await openProject(root, { target: "remote" }), session };
  const [there, here] = await Promise.all([
    evaluate(context, flights.QUESTION),
    flights.evaluateLocally(root),
  ]);
  await flights.expectSameVerdict(there, here);
});

test("an edit reaches a UDF's imports, and workers have the target's variables and zone", async () => {
  const code = `
    import datetime, os
    def scaled(raw_data: DataFrame):
        def on_worker(_):
            import lib.scales
            return f"{lib.scales.scale(2, int(os.environ['RATE']))} at {datetime.datetime.fromtimestamp(0).hour}"
        return F.udf(on_worker)("hour")`;
  expect(await valuesOf("scaled", code)).toEqual(["14 at 0"]);
  const before = readFileSync(at("lib/scales.py"), "utf8");
  writeFileSync(at("lib/scales.py"), before.replace("*", "+"));
  expect(await valuesOf("scaled", code)).toEqual(["9 at 0"]);
  writeFileSync(at("lib/scales.py"), before);
});

test("code means what it means with a JVM: in loops, with views and settings, and when it is wrong", async () => {
  const code = `
    def looped(raw_data: DataFrame):
        total = F.lit(0)
        for step in (1, 10):
            total += F.udf(lambda _: step, "int")("hour")
        return total
    def viewed(raw_data: DataFrame):
        spark = raw_data.sparkSession
        spark.conf.set("spark.sql.session.timeZone", "+05:00")
        raw_data.createOrReplaceTempView("rows")
        return spark.sql("SELECT _row, hour(timestamp_seconds(0)) AS viewed FROM rows")
    def after(raw_data: DataFrame):
        return F.hour(F.timestamp_seconds(F.lit(0))) + int(raw_data.sparkSession.catalog.tableExists("rows"))
    def misspelt(raw_data: DataFrame):
        rows = raw_data.withColumn("x", F.col("huor"))
        return rows.select("_row", "x")
    def by_rdd(raw_data: DataFrame):
        return F.lit(raw_data.rdd.count())`;
  expect([
    await valuesOf("looped", code),
    await valuesOf("viewed", code),
    await valuesOf("after", code),
  ]).toEqual([["11"], ["5"], ["0"]]);
  expect(await problemOf(valuesOf("misspelt", code))).toMatchObject({ file: "features/tried.py", line: 16 });
  expect(await problemOf(valuesOf("by_rdd", code))).toMatchObject({
    line: 19,
    message: expect.stringContaining("has no RDDs"),
  });
});

test("the audit catches a leak, and passes over a plain expression", async () => {
  const code = `
    from pyspark.sql import Window
    def plain(raw_data: DataFrame):
        return F.col("hour") + 1
    def later(raw_data: DataFrame):
        return F.count("*").over(Window.partitionBy("tailnum"))
    def outcome(raw_data: DataFrame):
        return F.col("arr_delay") * 2`;
  writeFileSync(at("features/tried.py"), python(code));
  const said: string[] = [];
  const context = {
    ...(await remote({ features: ["hour"] })),
    onEvent: ({ message }: { message: string }) => said.push(message),
  };
  const { leaks } = await audit(context, { experiment: "delays", add: ["plain", "later", "outcome"] });
  expect(new Set(leaks.map(({ feature }) => feature))).toEqual(new Set(["later", "outcome"]));
  expect(said.filter((it) => /Auditing.*plain/.test(it))).toEqual([]);
});

test("the server's tables and databases are datasets, and one may filter by another", async () => {
  const [url, table] = [`s3a://lake/${unique("carriers")}`, unique("chosen")];
  await sparkSql(
    `CREATE TABLE delta.\`${url}\` USING delta AS SELECT * FROM VALUES ('AA'), ('UA'), ('DL') t(code)`,
  );
  await psql(`CREATE TABLE ${table} AS SELECT * FROM (VALUES ('AA'), ('UA'), ('XX')) t(code)`);
  const datasets = {
    chosen: { url: DATABASE, table, options: { user: "shop", password: "%(SHOP_PASSWORD)s" } },
    carriers: { path: url, format: "delta", where: "code IN (SELECT code FROM chosen) AND code <> '{}'" },
  };
  const text = readFileSync(at("featureloom.yaml"), "utf8");
  const lines = Object.entries(datasets).map(([name, keys]) => `  ${name}: ${JSON.stringify(keys)}\n`);
  writeFileSync(
    at("featureloom.yaml"),
    text.replace("datasets:\n", () => `datasets:\n${lines.join("")}`),
  );
  const code = `def known(raw_data: DataFrame):\n    return F.lit(featureloom.dataset("carriers").count())`;
  expect(await valuesOf("known", code)).toEqual(["2"]);
});

test("Stop ends the server's work", async () => {
  const run = extract({ ...(await remote()), ...flights.stopWhenAsleep() }, { names: ["sleepy"] });
  await expect(run).rejects.toBeInstanceOf(Cancelled);
  // Sleeping tasks would hold a slot, and a barrier needs both of the server's.
  const both = `print(spark.range(0, 2, 1, 2).mapInArrow(lambda it: it, "id long", barrier=True).count())`;
  expect(await inSession(both)).toBe("2");
});

test("a tuned model scores files of this machine, and its bundle scores the same in anyone's session", async () => {
  const tune = { method: "grid", folds: 2, space: { max_depth: [1, 4] } };
  const context = await remote({ features: ["hour", "carrier", "weekday", "weather", "rated"], tune });
  const trained = await train(context, { experiment: "delays", tune: true });
  expect(trained.searches[0]?.trials).toHaveLength(2);
  const lines = readFileSync(at("data/flights.csv"), "utf8").trimEnd().split("\n");
  writeFileSync(at("new.csv"), [lines[0], ...lines.slice(-50)].join("\n"));
  await predict(context, { experiment: "delays", input: at("new.csv"), out: at("scores.parquet") });
  const { score = [] } = await readColumns(at("scores.parquet"));
  expect(new Set(score).size).toBeGreaterThan(5);

  const { wheel } = await bundle(context, { experiment: "delays", out: at("bundle") });
  const job = `
    import pandas
    spark.conf.set("spark.sql.session.timeZone", "Asia/Tokyo")
    read = lambda file: spark.createDataFrame(pandas.read_csv(file, parse_dates=["time_hour"]))
    scored = featureloom.load("bundle").transform(read("new.csv"), {"weather": read("data/weather.csv")})
    zone = spark.range(1).select(F.udf(lambda _: __import__("os").environ["TZ"])("id")).first()[0]
    print(json.dumps([[it.score for it in scored.collect()], spark.conf.get("spark.sql.session.timeZone"), zone]))`;
  const found = await inSession(job, { cwd: root, library: path.resolve(at("bundle"), wheel) });
  expect(JSON.parse(found)).toEqual([score, "Asia/Tokyo", "Pacific/Auckland"]);
});

test("Spark ML trains, matrices are fitted and applied, and an output on S3 is replaced whole", async () => {
  const context = await remote({ features: ["hour"], model: { type: "logistic" } });
  const { candidate } = await evaluate(context, { experiment: "delays", add: ["routes"] });
  expect(candidate?.test.auc).toBeGreaterThan(0.55);
  await fitMatrix(context, { matrix: "routes" });
  const options = { matrix: "routes", input: { path: at("data/flights.csv") }, out: `${store}-out` };
  const { rows } = await applyMatrix(context, options);
  expect(await problemOf(applyMatrix(context, options))).toMatchObject({ code: "output-exists" });
  await applyMatrix(context, { ...options, overwrite: true });
  const seen = await previewRemote(context, { path: options.out, limit: 1 });
  expect([seen.rowCount, seen.columns.map(({ name }) => name)]).toEqual([rows, ["_row", "features"]]);
});

test("a matrix without an experiment hides no column from its extractors", async () => {
  const context = await remote();
  const features = { day: { extract: "weekday", transform: "identity" } };
  const matrices = { days: matrixSchema.parse({ dataset: "few_flights", features }) };
  const own = { ...context, project: { ...context.project, experiments: {}, matrices } };
  await fitMatrix(own, { matrix: "days" });
  await applyMatrix(own, { matrix: "days", input: { path: at("data/flights.csv") }, out: at("days") });
  const { day = [] } = await readColumns(at("days"), "features.values[1] AS day");
  expect(new Set(day)).toEqual(new Set([1, 2, 3, 4, 5, 6, 7]));
});

test("suggest and explain give what they give anywhere", async () => {
  const context = await remote({ features: ["distance"] });
  const { suggestions } = await suggest(context, { experiment: "delays", max: 1, budget: "10m" });
  expect(suggestions).toHaveLength(1);
  const { worst } = await explain(context, { experiment: "delays" });
  expect(existsSync(worst.path)).toBe(true);
});

test("the shell has the project's data, with no Java", async () => {
  const input = `print("rows:", featureloom.dataset("few_flights").count(), features["weekday"].columns)\n`;
  const { stdout } = await featureloom(root, ["shell", "--target", "remote"], {
    input,
    env: { JAVA_HOME: "/none" },
  });
  expect(stdout).toMatch(/rows: \d+ \['_row', 'weekday'\]/);
});

test("debug stops in the extractor, on this machine", async () => {
  const input = 'p "stopped", "_row" in raw_data.columns\nc\n';
  const { stdout, stderr } = await featureloom(root, ["debug", "weekday", "--target", "remote"], { input });
  expect(stdout, stderr).toMatch(/\('stopped', True\).*weekday gave weekday/s);
});

test("what cannot work is refused before anything is trained", async () => {
  const refusal = async (model: object) =>
    (await problemOf(evaluate(await remote({ model }), { experiment: "delays" }))).message;
  expect(await refusal({ workers: 2 })).toContain("cannot train on the executors");
  expect(await refusal({ memory_budget: "1k" })).toContain("XGBoost trains on this machine");
});
