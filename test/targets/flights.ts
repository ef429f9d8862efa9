// A sample of the flights example, on which every target must give what the local one gives.
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "vitest";
import { parse, stringify } from "yaml";
import type { Evaluation } from "../../runner/contract/results.ts";
import { Session } from "../../runner/spark/session.ts";
import { evaluate } from "../../runner/operations/evaluate.ts";
import { openProject } from "../../runner/project/file/project.ts";
import { installedPath } from "../../runner/base/system/installation.ts";
import { fetchListedData } from "../../runner/spark/toolchain/listed-data.ts";
import { python, readColumns } from "../spark/sample.ts";

const PROBES = python(`
  import os, time
  def broken(raw_data: DataFrame):
      system = raw_data.sparkSession._jvm.System
      print("token:", os.environ["SERVICE_TOKEN"])
      raise ValueError(f"a={system.getProperty('a')} b={system.getProperty('b')}")

  def sleepy(raw_data: DataFrame):
      return F.udf(lambda hour: time.sleep(600), "long")("hour")

  def rated(raw_data: DataFrame):
      rate = int(open(featureloom.file("rate.txt")).read())
      @F.pandas_udf("long")
      def on_worker(hours):
          import lib.scales, xgboost
          return lib.scales.scale(hours, rate)
      return on_worker("hour")
`);

export const BROKEN = { message: "ValueError: a=1 b=2", file: "features/probes.py", line: 7 };

export const SCRIPT = `import sys
from lib.scales import scale
print("scaled", scale(2, 3), sys.argv[1:])
raise KeyError("on purpose")
`;

export async function writeFlights(root: string, targets: object) {
  const example = installedPath("examples", "flights");
  cpSync(path.join(example, "features"), path.join(root, "features"), { recursive: true });
  cpSync(path.join(example, "featureloom-data.json"), path.join(root, "featureloom-data.json"));
  rmSync(path.join(root, "data"), { recursive: true, force: true });
  await fetchListedData(root);
  const lines = readFileSync(path.join(root, "data", "flights.csv"), "utf8").split("\n");
  const config = parse(readFileSync(path.join(example, "featureloom.yaml"), "utf8"));
  const files = {
    "featureloom.yaml": stringify({ ...config, experiments: { delays: config.experiments.delays }, targets }),
    "data/flights.csv": lines.filter((_, index) => index % 40 === 0).join("\n"),
    "features/probes.py": PROBES,
    "lib/scales.py": "def scale(value, rate):\n    return value * rate\n",
    "rate.txt": "3",
    "script.py": SCRIPT,
  };
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    writeFileSync(path.join(root, name), text);
  }
}

/** `rated` needs a declared file on the driver, and a project module and our libraries on a worker. */
export const QUESTION = { experiment: "delays", add: ["weather", "rated"] };

export async function evaluateLocally(root: string) {
  const session = new Session();
  const project = await openProject(root);
  return evaluate({ project, session }, QUESTION).finally(() => session.close());
}

/** Equal predictions for every test row leave no room for a feature to differ. */
export async function expectSameVerdict(actual: Evaluation, local: Evaluation) {
  const { rows, baseline, candidate, delta, verdict, audit } = local;
  expect(rows.test).toBeGreaterThan(2000);
  // Only a probe that has run gives this note.
  expect(audit.notes).toContainEqual(expect.objectContaining({ feature: "weather", code: "same-time" }));
  expect(actual).toMatchObject({ rows, baseline, candidate, delta, verdict, audit, leaks: [] });
  expect(actual.extractors.map(({ name, columns, cached }) => ({ name, columns, cached }))).toEqual(
    local.extractors.map(({ name, columns }) => ({ name, columns, cached: false })),
  );
  expect(actual.predictions).not.toBe(local.predictions);
  expect(await readColumns(actual.predictions)).toEqual(await readColumns(local.predictions));
}

/** A signal that is aborted once Spark is running tasks for `sleepy`. */
export function stopWhenAsleep() {
  const stop = new AbortController();
  const onEvent = (event: { message: string; total?: number }) => {
    if (event.total && event.message.includes("sleepy")) stop.abort();
  };
  return { signal: stop.signal, onEvent };
}
