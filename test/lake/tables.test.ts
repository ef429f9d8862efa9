// Tables as datasets, on the local target. One driver serves nearly all of it.
import { readdirSync, readFileSync, rmSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { glob } from "tinyglobby";
import { afterAll, expect, test, vi } from "vitest";
import { audit } from "../../runner/operations/audit.ts";
import { bundle } from "../../runner/operations/bundle.ts";
import { datasetColumns } from "../../runner/operations/columns.ts";
import { extract } from "../../runner/operations/extract.ts";
import { initProject } from "../../runner/operations/init.ts";
import { predict } from "../../runner/operations/predict.ts";
import { refreshDatasets } from "../../runner/operations/refresh.ts";
import { previewRemote } from "../../runner/operations/remote-preview.ts";
import { train } from "../../runner/operations/train.ts";
import { Session } from "../../runner/spark/session.ts";
import { problemOf, python, readColumns, Sample, type SampleOptions } from "../spark/sample.ts";
import { jsonOf } from "../targets/cli.ts";
import { DATABASE, psql, sparkSql, unique, VISIT_COLUMNS, VISIT_ROWS, write } from "./lake.ts";
import { freePort } from "./rig/servers.ts";
import { EVERY_CONNECTOR, PASSWORD } from "./rig/settings.ts";

const session = new Session();
afterAll(() => session.close());

const spark_conf = {
  "spark.sql.catalog.ice": "org.apache.iceberg.spark.SparkCatalog",
  "spark.sql.catalog.ice.type": "hadoop",
  "spark.sql.catalog.ice.warehouse": "s3a://lake/ice",
  "spark.hadoop.javax.jdo.option.ConnectionURL": "jdbc:derby:memory:metastore;create=true",
  "spark.driver.extraJavaOptions": `-Dderby.stream.error.file=${os.devNull}`,
};
const LOGIN = { url: DATABASE, options: { user: "shop", password: "%(SHOP_PASSWORD)s" } };
const CODE = python(`
  def cost(raw_data: DataFrame):
      return F.col("price") * 1
  def sides(raw_data: DataFrame):
      return F.lit(featureloom.dataset("side").count())
`);

/** `place` says where `visits` is. Its password, and that of `side`, are always there, so that the driver stays. */
function sampleAt(place: object, { datasets, files, ...rest }: SampleOptions = {}) {
  const options = {
    files: { "features/f.py": CODE, ...files },
    dataset: { path: undefined, ...place },
    datasets: { ...EVERY_CONNECTOR, shop: { ...LOGIN, table: "none" }, ...datasets },
    top: { targets: { local: { spark_conf } } },
    ...rest,
  };
  return new Sample(options, session);
}

async function rowsOf(sample: Sample, force = false) {
  const { source, snapshots } = await extract(await sample.context(), {
    names: ["cost"],
    experiment: "buys",
    force,
  });
  const { _row: ids = [], price = [] } = await readColumns(source, "_row, price", "price");
  expect(new Set(ids).size).toBe(ids.length);
  return { ids, price, snapshots };
}

/** Runs SQL in the local driver, which alone has the Hive metastore. */
async function inDriver(sample: Sample, ...statements: string[]) {
  const name = unique("sql");
  const run = `for it in ${JSON.stringify(statements)}: spark.sql(it)`;
  sample.write(
    `features/${name}.py`,
    python(
      `def ${name}(raw_data: DataFrame):\n  spark = raw_data.sparkSession\n  if raw_data.count() > 2:\n    ${run}\n  return F.lit(1)`,
    ),
  );
  await sample.extract(name);
}

test("a Delta table is read at one version, and a commit makes its features stale", async () => {
  const sample = sampleAt({ path: "visits table" });
  await write(
    sample.root,
    `with delta_at("visits table") as it: deltalake.write_deltalake(it, visits, partition_by=["day"])`,
  );
  const first = await rowsOf(sample);
  expect(first).toMatchObject({
    price: [10, 20, 30, 40, 50, 60],
    snapshots: [{ dataset: "visits", version: "0" }],
  });
  expect(await rowsOf(sample, true)).toEqual(first);
  expect(await sample.states()).toMatchObject({ cost: "fresh" });

  await write(
    sample.root,
    `with delta_at("visits table") as it: deltalake.DeltaTable(it).delete("price = 20")`,
  );
  expect(await sample.states()).toMatchObject({ cost: "stale" });
  expect(await rowsOf(sample)).toMatchObject({ price: [10, 30, 40, 50, 60], snapshots: [{ version: "1" }] });
  await train(await sample.context(), { experiment: "buys" });
  const scoring = { experiment: "buys", input: sample.path("visits table"), out: sample.path("scores.csv") };
  expect((await predict(await sample.context(), scoring)).snapshots).toContainEqual({
    dataset: "input",
    version: "1",
    copied: null,
  });
  sample.configure({ dataset: { path: "visits table", version: 0 } });
  expect(await rowsOf(sample, true)).toEqual(first);

  await write(
    sample.root,
    `with delta_at("visits table") as it: deltalake.DeltaTable(it).vacuum(0, dry_run=False, enforce_retention_duration=False)`,
  );
  expect(await problemOf(rowsOf(sample, true))).toMatchObject({
    code: "no-version",
    message: expect.stringMatching(/Files of version 0 of .*visits table are gone.*later `version`/),
  });
});

test("`where` keeps Spark from opening other partitions, and a side table is read for its needed columns", async () => {
  const plan = python(`
    def planned(raw_data: DataFrame):
        plan = featureloom.dataset("side").select("refund")._jdf.queryExecution().executedPlan().toString()
        return F.lit("EqualTo(paid,1)" in plan and "struct<paid:bigint,refund:bigint>" in plan)
  `);
  const sample = sampleAt(
    { path: "all", where: "day > 1" },
    { datasets: { side: { path: "side", where: "paid = 1" } }, files: { "features/p.py": plan } },
  );
  await write(
    sample.root,
    `with delta_at("all") as it: deltalake.write_deltalake(it, visits, partition_by=["day"])\nwith delta_at("side") as it: deltalake.write_deltalake(it, visits)`,
  );
  for (const file of await glob("all/day=1/*", { cwd: sample.root })) sample.write(file, "broken");
  expect((await rowsOf(sample)).price).toEqual([30, 40, 50, 60]);
  expect((await sample.values("planned")).planned).toEqual([true, true, true, true]);
});

test("on S3, deletion vectors, a renamed column and a commit during the run all leave the rows exact", async () => {
  const [url, name] = [`s3a://lake/${unique("dv")}`, unique("dv")];
  const table = `delta.\`${url}\``;
  await sparkSql(
    `CREATE TABLE ${name} (${VISIT_COLUMNS.replace("price", "cost")}) USING delta LOCATION '${url}'
       TBLPROPERTIES (delta.enableDeletionVectors = true, delta.columnMapping.mode = 'name')`,
    `INSERT INTO ${table} SELECT /*+ COALESCE(1) */ * FROM ${VISIT_ROWS}`,
    `INSERT INTO ${table} SELECT /*+ COALESCE(1) */ col1, col2, col3 + 1, col4, col5 FROM ${VISIT_ROWS}`,
    `DELETE FROM ${table} WHERE cost IN (20, 30, 21, 31)`,
    `ALTER TABLE ${table} RENAME COLUMN cost TO price`,
  );
  const writer = python(`
    def meddles(raw_data: DataFrame):
        raw_data.sparkSession.sql("INSERT INTO ${table} VALUES ('eve', 1, 70, 1, 0)")
        return F.lit(featureloom.dataset("side").count())
  `);
  const place = { path: url, format: "delta" };
  const sample = sampleAt(place, { datasets: { side: place }, files: { "features/w.py": writer } });
  expect((await rowsOf(sample)).price).toEqual([10, 11, 40, 41, 50, 51, 60, 61]);
  expect(new Set((await sample.values("meddles")).meddles)).toEqual(new Set([8]));
  const later = await rowsOf(sample);
  expect([later.price.length, later.snapshots]).toEqual([
    10,
    [{ dataset: "visits", version: "6", copied: null }],
  ]);

  sample.configure({ dataset: { path: url } });
  expect(await problemOf(rowsOf(sample))).toMatchObject({
    code: "table-format",
    message: expect.stringContaining("format: delta"),
  });
  sample.configure({ dataset: { ...place, version: 99 } });
  expect(await problemOf(rowsOf(sample))).toMatchObject({ code: "no-version", file: "featureloom.yaml" });
});

test("an Iceberg table of another tool is read by its path, under its present names or at a snapshot", async () => {
  const sample = sampleAt({ path: "ice/shop/visits" });
  const first = await write(
    sample.root,
    `
    catalog = SqlCatalog("c", uri="sqlite:///:memory:", warehouse=os.path.abspath("ice"))
    catalog.create_namespace("shop")
    older = visits.rename_columns(["user", "day", "cost", "paid", "refund"])
    table = catalog.create_table("shop.visits", older.schema)
    table.append(older)
    print(table.current_snapshot().snapshot_id)
    table.delete("cost == 20")
    table.update_schema().rename_column("cost", "price").commit()`,
  );
  expect((await rowsOf(sample)).price).toEqual([10, 30, 40, 50, 60]);
  const text = readFileSync(sample.path("featureloom.yaml"), "utf8");
  sample.write("featureloom.yaml", text.replace("path: ice/shop/visits", `$&\n    version: ${first}`));
  sample.write("features/f.py", python(`def twice(raw_data: DataFrame):\n  return F.col("cost") * 2`));
  expect(await sample.extract("twice")).toMatchObject({
    rows: { train: 4, test: 2 },
    snapshots: [{ version: first }],
  });
});

test("a catalog's Iceberg table follows commits, row-level deletes and renames at once", async () => {
  const table = `ice.shop.${unique("visits")}`;
  await sparkSql(
    `CREATE TABLE ${table} (${VISIT_COLUMNS}) TBLPROPERTIES ('write.delete.mode' = 'merge-on-read')`,
    `INSERT INTO ${table} ${VISIT_ROWS}`,
  );
  const sample = sampleAt({ table });
  const before = await rowsOf(sample);
  await sparkSql(
    `DELETE FROM ${table} WHERE price = 20`,
    `ALTER TABLE ${table} RENAME COLUMN visitor TO guest`,
  );
  const after = await rowsOf(sample);
  expect([before.price.length, after.price]).toEqual([6, [10, 30, 40, 50, 60]]);
  expect((await datasetColumns((await sample.context()).project, "visits"))?.[0]).toMatchObject({
    name: "guest",
  });
  sample.configure({ dataset: { path: undefined, table, version: before.snapshots?.[0]?.version } });
  expect(await rowsOf(sample)).toEqual(before);
});

test("Hive's tables are copied, and a Delta table in its metastore is followed", async () => {
  const sample = sampleAt({ path: "visits.csv" });
  const [plain, delta] = [unique("hive"), unique("delta")];
  await inDriver(
    sample,
    `CREATE TABLE ${plain} (${VISIT_COLUMNS}) STORED AS TEXTFILE`,
    `INSERT INTO ${plain} ${VISIT_ROWS}`,
    `CREATE TABLE ${delta} USING delta AS SELECT * FROM ${plain}`,
  );
  sample.configure({ dataset: { path: undefined, table: plain, where: "price > 10" } });
  expect(await rowsOf(sample)).toMatchObject({
    price: [20, 30, 40, 50, 60],
    snapshots: [{ copied: expect.any(String) }],
  });
  sample.configure({ dataset: { path: undefined, table: `default.${delta}` } });
  expect(await rowsOf(sample)).toMatchObject({
    price: [10, 20, 30, 40, 50, 60],
    snapshots: [{ version: "0" }],
  });
  sample.configure({ dataset: { path: undefined, table: "default.nowhere" } });
  expect(await problemOf(rowsOf(sample))).toMatchObject({ code: "no-data", file: "featureloom.yaml" });
});

test.each(["orc", "avro"])("%s files are read in order, here and on S3", async (format) => {
  const bucket = `lake/${unique(format)}`;
  const sample = sampleAt({ path: "parts", where: "price <> 20" });
  await write(
    sample.root,
    `
    os.mkdir("parts")
    fields = [{"name": it, "type": "string" if it == "user" else "long"} for it in visits.column_names]
    for name, part in (("a", visits[:4]), ("b", visits[4:])):
        with open(f"parts/{name}.${format}", "wb") as file:
            if "${format}" == "orc":
                pa.orc.write_table(part, file)
            else:
                fastavro.writer(file, {"type": "record", "name": "visit", "fields": fields}, part.to_pylist())
    pa.fs.copy_files("parts", "${bucket}", destination_filesystem=pa.fs.S3FileSystem(endpoint_override=os.environ["AWS_ENDPOINT_URL"]))`,
  );
  const expected = { ids: [0, 1, 2, 3, 4], price: [10, 30, 40, 50, 60] };
  expect(await rowsOf(sample)).toMatchObject(expected);
  sample.configure({ dataset: { path: `s3a://${bucket}`, format, where: "price <> 20" } });
  expect(await rowsOf(sample)).toMatchObject(expected);
  expect(
    await previewRemote(await sample.context(), { path: sample.path("parts"), where: ["day = 3"] }),
  ).toMatchObject({ rowCount: 2 });
});

test("a database is copied once and again on request, and its password is stored nowhere", async () => {
  const table = unique("visits");
  await psql(`CREATE TABLE ${table} (${VISIT_COLUMNS}); INSERT INTO ${table} ${VISIT_ROWS}`);
  // The view fails on a row that `where` leaves out, unless the database itself applies that.
  const query = `SELECT *, 100 / (price - 20) AS risky FROM ${table}; `;
  const sample = sampleAt(
    { path: "visits.csv" },
    { experiment: { dataset: "shop", features: ["price", "cost"] } },
  );
  const at = (keys: object) =>
    sample.configure({ datasets: { ...EVERY_CONNECTOR, shop: { ...LOGIN, ...keys } } });
  at({ query, where: "price <> 20" });
  const first = await rowsOf(sample);
  expect(first).toMatchObject({
    price: [10, 30, 40, 50, 60],
    snapshots: [{ dataset: "shop", version: null }],
  });

  // An update moves a row to the table's end.
  await psql(
    `UPDATE ${table} SET refund = refund WHERE price = 10; INSERT INTO ${table} VALUES ('zoe', 3, 70, 1, 0)`,
  );
  expect(await rowsOf(sample)).toEqual(first);
  expect(await sample.states()).toMatchObject({ cost: "fresh" });
  expect(await refreshDatasets((await sample.context()).project, ["shop"])).toEqual(["shop"]);
  expect(await sample.states()).toMatchObject({ cost: "stale" });
  const second = await rowsOf(sample);
  expect([second.price.at(-1), second.ids.slice(0, 5)]).toEqual([70, first.ids]);
  // Someone who shares the store, and has asked for nothing, gets the newer copy too.
  rmSync(sample.path(".featureloom/refreshes"), { recursive: true });
  expect(await rowsOf(sample)).toEqual(second);

  await train(await sample.context(), { experiment: "buys" });
  await bundle(await sample.context(), { experiment: "buys", out: sample.path("bundle") });
  const out = sample.path("scores.parquet");
  await predict(await sample.context(), { experiment: "buys", input: "dataset://shop", out });
  expect(Object.keys(await readColumns(out, "*", "price"))).toEqual([
    "visitor",
    "day",
    "price",
    "paid",
    "refund",
    "risky",
    "score",
  ]);
  const files = await glob("{.featureloom,bundle}/**", { cwd: sample.root, absolute: true, dot: true });
  expect(files.filter((file) => readFileSync(file).includes(PASSWORD))).toEqual([]);

  const away = DATABASE.replace(/:\d+/, `:${await freePort()}`);
  for (const [keys, code, words] of [
    [{ table: "nowhere" }, "no-data", 'relation "nowhere" does not exist'],
    [{ table, url: away }, "unreachable", "that the server is running"],
    [{ table, options: { ...LOGIN.options, user: "nobody" } }, "no-access", "password authentication failed"],
  ] as const) {
    at(keys);
    expect(await problemOf(rowsOf(sample))).toMatchObject({
      code,
      file: "featureloom.yaml",
      message: expect.stringContaining(words),
    });
  }
});

test("tables of one name in two schemas each give their own rows", async () => {
  const [eu, us] = [unique("eu"), unique("us")];
  await psql(
    `CREATE SCHEMA ${eu}; CREATE TABLE ${eu}.orders AS SELECT 1 AS n; CREATE SCHEMA ${us}; CREATE TABLE ${us}.orders AS SELECT 2 AS n`,
  );
  const code = python(`
    def both(raw_data: DataFrame):
        return F.lit(repr([featureloom.dataset(it).first()["n"] for it in ("eu", "us")]))
  `);
  const orders = (schema: string) => ({
    ...LOGIN,
    url: `${DATABASE}?currentSchema=${schema}`,
    table: "orders",
  });
  const datasets = { eu: orders(eu), us: orders(us) };
  const sample = sampleAt({ path: "visits.csv" }, { datasets, files: { "features/b.py": code } });
  expect((await sample.values("both")).both?.[0]).toBe("[1, 2]");
});

test("other readings of the experiment's table hide its outcomes, and the audit catches a leak through one", async () => {
  const code = python(`
    def shown(raw_data: DataFrame):
        return {it: F.lit(featureloom.dataset(it).agg(F.sum("refund")).first()[0]).cast("long") for it in ("side", "old")}
    def own(raw_data: DataFrame):
        return raw_data.join(featureloom.dataset("side").select("price", F.col("paid").alias("own")), "price", "left")
  `);
  const datasets = { side: { path: "table" }, old: { path: "table", version: 0 } };
  const sample = sampleAt(
    { path: "table", where: "price > 10" },
    { datasets, files: { "features/s.py": code } },
  );
  await write(
    sample.root,
    `with delta_at("table") as it: deltalake.write_deltalake(it, visits, partition_by=["user"])`,
  );
  const { side = [], old } = await sample.values("shown");
  expect([side.filter((it) => it !== null), old]).toEqual([[12, 12, 12], Array(5).fill(null)]);
  const many =
    "pa.concat_tables(visits.set_column(2, 'price', pa.compute.add(visits['price'], 100 * it)) for it in range(20))";
  await write(
    sample.root,
    `with delta_at("table") as it: deltalake.write_deltalake(it, ${many}, mode="overwrite")`,
  );
  const { leaks } = await audit(await sample.context(), { experiment: "buys", add: ["own"] });
  expect(leaks.map(({ feature }) => feature)).toContain("own");
});

test("on a store on S3, half an upload is not taken for whole, and progress shows before its file is closed", async () => {
  const sample = sampleAt({ path: "visits.csv" });
  const folder = `s3a://lake/${unique("uploads")}`;
  const code = python(`
    import time
    from featureloom.jvm.hadoop import Hadoop
    def carried(raw_data: DataFrame):
        hadoop = Hadoop()
        file = featureloom.file("visits.csv")
        hadoop.upload({"a": file}, "${folder}")
        hadoop.remove("${folder}/_UPLOADED")
        hadoop.upload({"a": file, "b": file}, "${folder}")
        hadoop.remove("${folder}.log")
        with hadoop.appending("${folder}.log") as write:
            write(b"one\\n")
            for _ in range(600):
                if early := hadoop.lines("${folder}.log", 0)["text"]:
                    break
                time.sleep(0.1)
            write(b"two\\n")
        return F.lit(repr([sorted(hadoop.names("${folder}")), early, hadoop.lines("${folder}.log", 4)["text"]]))
  `);
  sample.write("features/c.py", code);
  expect((await sample.values("carried")).carried?.[0]).toBe("[['_UPLOADED', 'a', 'b'], 'one\\n', 'two\\n']");
});

test("`init --from` reads a database's columns, and writes no password", async () => {
  const table = unique("orders");
  await psql(`CREATE TABLE ${table} (${VISIT_COLUMNS}, label boolean)`);
  const dir = sampleAt({ path: "visits.csv" }).path("new");
  const from = `${DATABASE}?user=shop&password=%(ENCODED)s#public.${table}`;
  vi.stubEnv("ENCODED", encodeURIComponent(PASSWORD));
  await initProject({ dir, from }, { session });
  const text = readFileSync(path.join(dir, "featureloom.yaml"), "utf8");
  expect(text).toContain(`table: public.${table}`);
  expect(text).toContain("features: [price, paid, refund, day]");
  expect(readdirSync(dir).sort()).toEqual(["featureloom.yaml", "features"]);
  expect(await jsonOf(dir, "doctor")).toMatchObject({
    connectors: [expect.stringMatching(/^org.postgresql:.*, for the dataset/)],
  });
});
