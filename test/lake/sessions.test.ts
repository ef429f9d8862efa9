// Getting a session of Spark Connect, and losing it.
import { readFileSync } from "node:fs";
import { glob } from "tinyglobby";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { extract } from "../../runner/operations/extract.ts";
import { Session } from "../../runner/spark/session.ts";
import { problemOf, python, Sample } from "../spark/sample.ts";
import { jsonOf } from "../targets/cli.ts";
import { startGateway } from "./gateway.ts";
import { rig, SERVER, unique } from "./lake.ts";
import { freePort } from "./rig/servers.ts";
import { TOKEN } from "./rig/settings.ts";

const session = new Session();
afterAll(() => session.close());

const CODE = python(`
  import time
  def cost(raw_data: DataFrame):
      return F.col("price") * 2
  def slow(raw_data: DataFrame):
      return F.udf(lambda price: time.sleep(1) or price, "long")("price")
  def expires(raw_data: DataFrame):
      raw_data.sparkSession.client.release_session()
      return F.lit(raw_data.count())
`);

function sampleOn(keys: object, files = {}) {
  const local = {
    type: "connect",
    store: `s3a://lake/${unique("store")}`,
    token: "%(SPARK_TOKEN)s",
    ...keys,
  };
  return new Sample({ files: { "features/f.py": CODE, ...files }, top: { targets: { local } } }, session);
}

test("TLS and a token work, a short break is bridged, and after a long one the next run goes on", async () => {
  const gateway = await startGateway(rig.folder);
  onTestFinished(gateway.close);
  expect(await problemOf(sampleOn({ url: gateway.url }).extract("cost"))).toMatchObject({
    message: expect.stringMatching(/No TLS connection.*GRPC_DEFAULT_SSL_ROOTS_FILE_PATH/),
  });
  const sample = sampleOn({
    url: gateway.url,
    environment: { GRPC_DEFAULT_SSL_ROOTS_FILE_PATH: gateway.certificate },
  });
  const during = async (event: () => void) => {
    let happens: (() => void) | undefined = event;
    const onEvent = ({ message, total }: { message: string; total?: number }) => {
      if (!total || !message.includes("slow")) return;
      happens?.();
      happens = undefined;
    };
    const result = await extract(await sample.context({ onEvent }), { names: ["slow"], force: true });
    expect(happens).toBeUndefined();
    return result;
  };
  expect(await during(gateway.drop)).toMatchObject({ rows: { train: 4, test: 2 } });
  sample.write("features/f.py", `${CODE}\n`);
  expect(await problemOf(during(gateway.close))).toMatchObject({
    code: "no-server",
    message: expect.stringContaining("was lost"),
  });
  await gateway.reopen();
  expect(await sample.computed("slow")).toEqual(["slow"]);
  const files = await glob(".featureloom/**", { cwd: sample.root, absolute: true, dot: true });
  expect(files.filter((file) => readFileSync(file).includes(TOKEN))).toEqual([]);
});

test("a function of the project gives the session, and is asked again once that has expired", async () => {
  const sessions = `
from pyspark.sql import SparkSession
def create():
    return SparkSession.builder.remote("${SERVER}").getOrCreate()
`;
  const sample = sampleOn({ python: rig.client, session: "sessions:create" }, { "sessions.py": sessions });
  expect(await problemOf(sample.extract("expires"))).toMatchObject({
    code: "no-server",
    message: expect.stringContaining("expired"),
  });
  expect(await sample.computed("cost")).toEqual(["cost"]);
  expect(await jsonOf(sample.root, "doctor")).toMatchObject({
    ready: true,
    java: null,
    target: expect.arrayContaining([expect.stringMatching(/Server +Spark 4.1.*Python 3/)]),
  });
});

test("a wrong token, address, setting or key each says what to mend", async () => {
  for (const [keys, code, words] of [
    [{ token: "wrong-token" }, "no-access", "`token`"],
    [{ url: `sc://localhost:${await freePort()}` }, "no-server", "No Spark Connect server answers"],
    [{ spark_conf: { "spark.executor.memory": "1g" } }, "usage", "where the server is started"],
    [{ environment: { AWS_SECRET_ACCESS_KEY: "wrong-secret" } }, "no-access", "AWS_SECRET_ACCESS_KEY"],
  ] as const) {
    const problem = await problemOf(sampleOn({ url: SERVER, ...keys }).extract("cost"));
    expect(problem).toMatchObject({ code, message: expect.stringContaining(words) });
  }
});
