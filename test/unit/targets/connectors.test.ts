import { expect, test, vi } from "vitest";
import { clean } from "../../../runner/operations/clean.ts";
import { locateDataset, prepareDataset } from "../../../runner/operations/request/dataset-sources.ts";
import { holdsInput } from "../../../runner/operations/request/prediction-input.ts";
import { checkProjectText } from "../../../runner/project/file/parse.ts";
import { datasetLocation, datasetOptions, projectFromText } from "../../../runner/project/file/project.ts";
import { withoutPasswords } from "../../../runner/project/file/reader-options.ts";
import { Secrets, withoutSecrets } from "../../../runner/project/file/secrets.ts";
import { describeSnapshot } from "../../../runner/project/runs/snapshots.ts";
import { Session } from "../../../runner/spark/session.ts";
import type { RemoteStore } from "../../../runner/spark/targets/carrying/store.ts";
import { isUploaded } from "../../../runner/spark/targets/carrying/uploads.ts";
import {
  explainConnectors,
  s3ClassPath,
  withConnectors,
  withS3Keys,
} from "../../../runner/spark/targets/connectors.ts";
import { needsOf, pinsFor } from "../../../runner/spark/targets/needs.ts";
import { managedBuild } from "../../../runner/spark/toolchain/connectors.ts";
import { mirrorIn } from "../../../runner/spark/toolchain/maven.ts";
import { folderWith } from "../data/saved-files.ts";

const of = (text: string, templateVars = {}) => projectFromText("/nowhere", text, { templateVars });
const DELTA = "datasets: {a: {path: 's3a://lake/a', format: delta}}\n";

test.for([
  ["datasets: {a: {path: a.csv}, b: {path: 'hdfs:///b.orc'}}", "runtime", []],
  [
    "datasets: {a: {path: a.avro}, b: {url: 'jdbc:postgresql://h/d', table: t}}",
    "runtime",
    ["postgresql", "spark-avro"],
  ],
  [DELTA, "spark41", ["delta-spark", "hadoop-aws"]],
  [`${DELTA}spark: 3.5`, "spark35", ["delta-spark", "hadoop-aws"]],
  [
    `${DELTA}targets: {local: {spark_args: {packages: 'my:delta-spark_2.13:9'}}}`,
    "runtime",
    ["delta-spark", "hadoop-aws"],
  ],
  [`${DELTA}targets: {local: {connectors: false}}`, "runtime", []],
  [
    "targets: {local: {spark_conf: {spark.sql.catalog.c: org.apache.iceberg.spark.SparkCatalog}}}",
    "spark41",
    ["iceberg-spark"],
  ],
] as const)("%s gets %s", ([text, pins, stems]) => {
  expect([pinsFor(of(text)), needsOf(of(text)).map(({ connector }) => connector.stem)]).toEqual([
    pins,
    stems,
  ]);
});

test("`doctor` says why each is chosen, and a Spark for which one is not built is refused", () => {
  expect(explainConnectors(of(DELTA), { build: managedBuild("spark41"), site: {} }).lines).toEqual([
    expect.stringMatching(/^Spark 4\.1\.\d+, since Delta Lake is not built/),
    'io.delta:delta-spark_4.1_2.13:4.4.1, for the dataset "a"',
    'org.apache.hadoop:hadoop-aws:3.4.2, for the dataset "a"',
  ]);
  expect(() =>
    explainConnectors(of(`${DELTA}spark: "4.3"`), { build: managedBuild("runtime"), site: {} }),
  ).toThrow(/Delta Lake, which the dataset "a" needs, is not built for Spark 4.3/);
});

test("the user's and the site's settings stay, and nothing is fetched that Spark has", async () => {
  const project = of(`${DELTA}targets: {local: {spark_conf: {spark.hadoop.fs.s3a.retry.limit: 9}}}`);
  const build = { ...managedBuild("spark41"), jars: ["delta-spark_2.13-4.jar", "hadoop-aws-3.jar"] };
  const site = { "spark.sql.extensions": "my.Own", "spark.sql.catalog.spark_catalog": "my.Catalog" };
  const { target } = await withConnectors(
    project,
    { build, site, javaHome: expect.unreachable, urlOf: String },
    {},
  );
  expect(target.spark_args).toEqual([
    "--conf",
    "spark.sql.extensions=my.Own,io.delta.sql.DeltaSparkSessionExtension",
  ]);
  expect(target.spark_conf["spark.hadoop.fs.s3a.retry.limit"]).toBe("9");
  expect(target.spark_conf).not.toHaveProperty(["spark.sql.catalog.spark_catalog"]);
});

test("spark-submit gets S3's client for a store there, unless the site's Spark has its own", () => {
  const classPath = (more: string) =>
    s3ClassPath(of(`targets: {local: {type: yarn, ${more}}}`), { build: managedBuild("runtime"), site: {} });
  expect(classPath("store: 's3a://b/s'")).toMatch(/hadoop-aws-.*\*$/);
  expect([classPath("store: 's3a://b/s', spark_home: /s"), classPath("queue: q")]).toEqual([
    undefined,
    undefined,
  ]);
});

test("a container gets the user's keys only for S3, and a dry run shows none", async () => {
  vi.stubEnv("AWS_SECRET_ACCESS_KEY", "hunter22");
  const { target } = withS3Keys(of(DELTA));
  expect(target.environment).toMatchObject({ AWS_SECRET_ACCESS_KEY: "hunter22" });
  expect(withS3Keys(of("")).target.environment).toEqual({});
  expect(JSON.stringify(new Secrets(of(DELTA).target).maskVariables(target.environment))).not.toContain(
    "hunter22",
  );
});

test("Maven is fetched from the mirror that stands for Central", () => {
  const mirror = (name: string, url: string) =>
    `<mirror><mirrorOf>${name}</mirrorOf><url> ${url}/ </url></mirror>`;
  expect(
    mirrorIn(`<!-- ${mirror("central", "a")} -->${mirror("*,!central", "b")}${mirror("external:*", "c")}`),
  ).toBe("c");
  expect([mirrorIn(mirror("*", "a") + mirror("central", "b")), mirrorIn(mirror("other", "a"))]).toEqual([
    "b",
    undefined,
  ]);
});

test.for([
  "{url: 'jdbc:postgresql://h/d', table: t, options: {password: '%(pw)s'}}",
  "{url: 'jdbc:postgresql://h/d', table: t, options: {password: '%(FROM_ENVIRONMENT)s'}}",
  "{url: 'jdbc:postgresql://h/d', table: t, options: {password: hunter22}}",
  "{url: 'jdbc:postgresql://h/d?user=u&password=hunter22', table: t}",
  "{url: 'jdbc:mysql://u:%(pw)s@h/d', table: t}",
  "{url: 'jdbc:sqlserver://h;databaseName=d;password=%(pw)s', table: t}",
  "{url: 'jdbc:databricks://h;UID=u;PWD=%(pw)s', table: t}",
  "{url: 'jdbc:teradata://h/USER=u,PASSWORD=hunter22', table: t}",
  "{url: 'jdbc:oracle:thin:u/%(pw)s@h:1521/d', table: t}",
])("the password of %s reaches only the driver's environment", (dataset) => {
  vi.stubEnv("FROM_ENVIRONMENT", "hunter22");
  const project = of(`datasets: {a: ${dataset}}`, dataset.includes("%(pw)s") ? { pw: "hunter22" } : {});
  const { target, datasets, vars } = project;
  const shown = [
    datasetLocation(project, "a"),
    datasetOptions(project, "a").plain,
    withoutPasswords(datasets.a ?? {}),
  ];
  expect(
    JSON.stringify([shown, withoutSecrets(vars, target), new Secrets(target).mask("Bad hunter22")]),
  ).not.toContain("hunter22");
  expect(Object.values(target.environment).join()).toContain("hunter22");
});

test.for([
  ["datasets: {a: {}}", "either `path` or `table`"],
  ["datasets: {a: {path: a, table: b}}", "either `path` or `table`"],
  ["datasets: {a: {format: jdbc, table: b}}", "needs a `url`"],
  ["datasets: {a: {url: 'jdbc:x', table: b, query: c}}", "either `table` or `query`"],
  ["datasets: {a: {path: a, format: csv, version: 1}}", "Only Delta and Iceberg"],
  ["datasets: {a: {table: a, options: {versionAsOf: 1}}}", "the dataset's own keys"],
  ["targets: {a: {type: connect, url: 'sc://h'}}", "Set `store`"],
  ["targets: {a: {type: connect, store: 's3a://b'}}", "Name the server"],
  [
    "targets: {a: {type: connect, url: 'sc://h', store: 's3a://b', spark_args: [--jars, a]}}",
    "running already",
  ],
] as const)("%s is refused", ([text, words]) => {
  expect(checkProjectText(text).map(({ message }) => message)).toEqual([expect.stringContaining(words)]);
});

test("a query cannot hold a secret, and a password that is also a name leaves that name alone", () => {
  const at = (keys: string) => datasetLocation(of(`datasets: {a: {${keys}}}`, { my_secret: "k" }), "a");
  expect(() => at(`url: 'jdbc:h2:m', query: "SELECT '%(my_secret)s'"`)).toThrow("cannot hold my_secret");
  expect(at("url: 'jdbc:postgresql://h/postgres?password=postgres', table: t")).toBe(
    "database://postgresql://h/postgres#t",
  );
});

test("a URL with a password is another table under another schema, but not under another password", async () => {
  const print = async (rest: string) =>
    (await locateDataset(of(`datasets: {a: {url: 'jdbc:postgresql://h/d?${rest}', table: t}}`), "a"))
      .fingerprint;
  const first = await print("password=one&currentSchema=eu");
  expect(await print("password=two&currentSchema=eu")).toBe(first);
  expect(await print("password=one&currentSchema=us")).not.toBe(first);
});

test("what only the files reveal to be ORC has its twin, and Avro asks to be named", async () => {
  const root = folderWith({ "orc/a.orc": "ORC", "avro/000000_0": "Obj\x01", "text/a.csv": "a\n1\n" });
  const text =
    "datasets: {a: {path: orc/*}, b: {path: orc/*}, c: {path: text}, d: {path: text}, e: {path: avro}}";
  const project = projectFromText(root, text);
  const hasTwin = async (name: string) => (await locateDataset(project, name)).source.hasTwin;
  expect([await hasTwin("a"), await hasTwin("c")]).toEqual([true, false]);
  await expect(prepareDataset({ project, session: new Session() }, "e")).rejects.toThrow(
    "is Avro. Give that",
  );
});

test.for([
  ["/nowhere/fresh", "dataset://fresh", true],
  ["/nowhere/fresh2", "dataset://fresh", false],
  ["s3a://lake/", "dataset://far", true],
  ["s3a://lake/far2", "s3a://lake/far", false],
  ["/nowhere", "table://sales.orders", false],
] as const)("whether --out %s holds %s is %s", ([out, input, holds]) => {
  const project = of("datasets: {fresh: {path: fresh/*}, far: {path: 's3a://lake/far'}}");
  expect(holdsInput(project, out, input)).toBe(holds);
});

test("`clean` needs no other target's token", async () => {
  const team = "{type: connect, url: 'sc://h', token: '%(UNSET_TOKEN)s', store: 's3a://b/s'}";
  expect(await clean(of(`targets: {team: ${team}}`), { dryRun: true })).toEqual({ removed: [], bytes: 0 });
});

test("a snapshot's id keeps every digit, and a copy says its age", () => {
  expect(of("datasets: {a: {table: t, version: 8131649280134940215}}").datasets.a?.version).toBe(
    "8131649280134940215",
  );
  const copy = { dataset: "a", version: null, copied: "2026-01-01T00:00:00Z" };
  expect(describeSnapshot(copy, Date.parse("2026-01-01T03:40:00Z"))).toBe("a as copied 3 hours ago");
});

test("on S3 a folder is uploaded only once it has its mark", async () => {
  const holding = (...names: string[]) => ({ names: async () => names }) as unknown as RemoteStore;
  const answers = [
    isUploaded(holding("a"), "s3a://b/u"),
    isUploaded(holding("a", "_UPLOADED"), "s3a://b/u"),
    isUploaded(holding("a"), "hdfs:///u"),
  ];
  expect(await Promise.all(answers)).toEqual([false, true, true]);
});
