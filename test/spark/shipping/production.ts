// A plain PySpark job, with the bundle's wheel and nothing else of Featureloom.
import { mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { onTestFinished } from "vitest";
import type { Pins } from "../../../runner/spark/toolchain/environment.ts";
import { installWheel, runWithWheel } from "../../wheel.ts";
import { dedent } from "../sample.ts";

const START = `
import json, sys, warnings
import featureloom
from pyspark.sql import SparkSession, functions as F

spark = (
    SparkSession.builder.master("local[2]")
    .config("spark.sql.session.timeZone", "Asia/Tokyo")
    .config("spark.sql.shuffle.partitions", 2)
    .config("spark.ui.enabled", False)
    .getOrCreate()
)
found = {}

def values(frame, *names):
    return {name: [row[name] for row in frame.select(*names).collect()] for name in names}

def failure(work):
    try:
        work()
    except featureloom.FeatureloomError as error:
        return f"{error.code}: {error}"
`;

export class Production {
  readonly root = realpathSync(mkdtempSync(path.join(os.tmpdir(), "featureloom production ")));

  constructor() {
    onTestFinished(() => rmSync(this.root, { recursive: true, force: true }));
  }

  path(...parts: string[]): string {
    return path.join(this.root, ...parts);
  }

  write(file: string, text: string): void {
    writeFileSync(this.path(file), text);
  }

  /** Gives what the code has put in `found`. */
  async run(
    wheel: string,
    code: string,
    { pins = "runtime", more = [] }: { pins?: Pins; more?: string[] } = {},
  ) {
    await installWheel(wheel, this.root);
    const rest = more.map((folder) => `sys.path.append(${JSON.stringify(folder)})\n`).join("");
    this.write("job.py", `${START}${rest}\n${dedent(code)}\njson.dump(found, open("found.json", "w"))\n`);
    await runWithWheel(["job.py"], this.root, pins);
    return JSON.parse(readFileSync(this.path("found.json"), "utf8"));
  }
}
