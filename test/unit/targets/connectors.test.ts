import { expect, test, vi } from "vitest";
import { projectFromText } from "../../../runner/project/file/project.ts";
import { Secrets } from "../../../runner/project/file/secrets.ts";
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

test("on S3 a folder is uploaded only once it has its mark", async () => {
  const holding = (...names: string[]) => ({ names: async () => names }) as unknown as RemoteStore;
  const answers = [
    isUploaded(holding("a"), "s3a://b/u"),
    isUploaded(holding("a", "_UPLOADED"), "s3a://b/u"),
    isUploaded(holding("a"), "hdfs:///u"),
  ];
  expect(await Promise.all(answers)).toEqual([false, true, true]);
});
