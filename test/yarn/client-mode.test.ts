import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { tableFromIPC } from "apache-arrow";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { Session } from "../../runner/spark/session.ts";
import type { Context } from "../../runner/operations/context.ts";
import { evaluate, type EvaluateResult } from "../../runner/operations/evaluate.ts";
import { exportTable } from "../../runner/operations/export.ts";
import { extract } from "../../runner/operations/extract.ts";
import { predict } from "../../runner/operations/predict.ts";
import { previewRemote } from "../../runner/operations/remote-preview.ts";
import { train } from "../../runner/operations/train.ts";
import { projectFromText } from "../../runner/project/file/project.ts";
import { problemOf, readColumns } from "../spark/sample.ts";
import { featureloom, jsonOf } from "../targets/cli.ts";
import * as flights from "../targets/flights.ts";
import { withExtras } from "./extras.ts";
import { alive, application, localVerdict, on, root } from "./site.ts";
import { client, cluster } from "./targets.ts";

const session = new Session();
const context = async (more: Partial<Context> = {}) => ({ project: await on("client"), session, ...more });
const extended = await withExtras(root, client);
const folder = `hdfs:///tests/${Date.now()}`;

beforeAll(() => flights.writeFlights(root, { client: extended, cluster }));
afterAll(() => session.close());

describe("a warm driver in client mode", () => {
  let result: EvaluateResult;
  let id = "";

  test("gives the local target's features and verdict, in the target's queue", async () => {
    const local = await localVerdict();
    const onStarted: Context["onStarted"] = (event) => (id = event.application);
    result = await evaluate(await context({ onStarted }), { ...flights.QUESTION, force: true });
    await flights.expectSameVerdict(result, local);
    expect(result.source).toMatch(/^hdfs:/);
    expect(await application(id)).toMatchObject({ state: "RUNNING", queue: "root.features" });
  });

  test("previews features on HDFS as Arrow, sorted and filtered over all rows", async () => {
    const features = result.extractors.filter(({ name }) => name === "rated").map((report) => report.path);
    const view = { where: ["hour < 20"], sort: [{ column: "rated", descending: true }], offset: 1, limit: 2 };
    const preview = await previewRemote(await context(), { path: result.source, features, ...view });
    const hours = (await readColumns((await localVerdict()).source, "hour")).hour as number[];
    expect(preview).toMatchObject({ fetched: 2, rowCount: hours.filter((hour) => hour < 20).length });
    expect([...(tableFromIPC(readFileSync(preview.file)).getChild("rated") ?? [])]).toEqual([57n, 57n]);
  });

  test("gives the workers the target's packages and files", async () => {
    const { source, extractors } = await extract(await context(), { names: ["extras"] });
    const view = { features: extractors.map((report) => report.path), where: ["extras = 42"], limit: 1 };
    const { rowCount } = await previewRemote(await context(), { path: source, ...view });
    expect(rowCount).toBe(result.rows.train + result.rows.test);
  });

  test("reports an error at the user's line, with Java's options whole, and uploads nothing twice", async () => {
    const messages: string[] = [];
    const listening = await context({ onEvent: ({ message }) => messages.push(message) });
    expect(await problemOf(extract(listening, { names: ["broken"] }))).toMatchObject(flights.BROKEN);
    expect(messages.join()).not.toMatch(/Packing|Uploading/);
  });

  test("exports to this machine and to HDFS, and refuses to write over either", async () => {
    for (const out of [path.join(root, "exported"), `${folder}/20240101/delays`]) {
      const write = async () => exportTable(await context(), { experiment: "delays", out });
      expect((await write()).out).toBe(out);
      expect(await problemOf(write())).toMatchObject({ code: "output-exists" });
    }
    const { weekday } = await readColumns(path.join(root, "exported"), "weekday");
    expect(weekday).toHaveLength(result.rows.train + result.rows.test);
  });

  test("trains a model that comes back, and scores a local file with it", async () => {
    const { model } = await train(await context(), { experiment: "delays" });
    expect(model.startsWith(root) && readdirSync(model).length > 0).toBe(true);
    const [input, out] = [path.join(root, "data", "flights.csv"), path.join(root, "scores.csv")];
    const { rows } = await predict(await context(), { experiment: "delays", input, out });
    expect(rows).toBeGreaterThan(result.rows.train + result.rows.test);
    expect(readFileSync(out, "utf8").trimEnd().split("\n")).toHaveLength(rows + 1);
  });

  test("reads a dataset on HDFS, and offers an earlier marker when today's is missing", async () => {
    const text = JSON.stringify({
      datasets: { exported: { path: `${folder}/%(marker)s/delays` } },
      experiments: { again: { dataset: "exported", label: "label = 1", split: { where: "split = 'test'" } } },
      targets: { client: extended },
    });
    const under = (marker: string) =>
      extract(
        { project: projectFromText(root, text, { target: "client", marker }), session },
        { names: ["rated"] },
      );
    expect((await problemOf(under("20240105"))).message).toContain("--marker 20240101");
    expect((await under("20240101")).rows).toEqual(result.rows);
  });

  test("is kept by Stop, and its application ends with it", async () => {
    const stopped = extract(await context(flights.stopWhenAsleep()), { names: ["sleepy"] });
    expect(await problemOf(stopped)).toMatchObject({ exitCode: 130 });
    expect(await application(id)).toMatchObject({ state: "RUNNING" });
    await session.close();
    await expect.poll(alive, { timeout: 60_000 }).toEqual([]);
  });
});

test("shell on a target in cluster mode says that it uses client mode, and has the features", async () => {
  const input = 'print("most", features["rated"].agg(F.max("rated")).first()[0])\n';
  const { all } = await featureloom(root, ["shell", "--target", "cluster"], { input });
  expect(all).toMatch(/client mode.*most 69/s);
});

test("debug stops in the extractor, on this machine", async () => {
  const input = 'p "stopped", "_row" in raw_data.columns\nc\n';
  const { stdout } = await featureloom(root, ["debug", "weekday", "--target", "cluster"], { input });
  expect(stdout).toMatch(/\('stopped', True\).*weekday gave weekday/s);
});

test("preview reads a URL from the command line", async () => {
  const args = [
    "--sql",
    "SELECT origin, count(*) AS n FROM data GROUP BY 1",
    "--sort",
    "origin:desc",
    "--limit",
    "2",
  ];
  const { rows, rowCount } = await jsonOf(
    root,
    "preview",
    `${folder}/20240101/delays`,
    "--target",
    "client",
    ...args,
  );
  expect([rows.map(([origin]: string[]) => origin), rowCount]).toEqual([["LGA", "JFK"], 3]);
});

test("doctor reports the cluster, and advises on executors", async () => {
  const { target } = await jsonOf(root, "doctor", "--target", "cluster");
  expect(target.join("\n")).toMatch(/Cluster \d+ cores.*delays: .* one worker of 4 cores/s);
});
