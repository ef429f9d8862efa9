import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { globSync } from "tinyglobby";

/** What converts files, and what sets the time zone and the other defaults under which Spark reads them. */
const DECISIVE = [
  "runner/{base,data,project/sources}/**/*.ts",
  "!runner/data/viewing/**",
  "!runner/base/system/**",
  "runner/spark/targets/{invocation,spark-options,time-zone}.ts",
  "node_modules/@duckdb/node-api/package.json",
];

/** The same on a checkout with other line ends. */
export function digestOfReadingCode(): string {
  const sources = globSync(DECISIVE)
    .sort()
    .map((file) => readFileSync(file, "utf8").replaceAll("\r\n", "\n"));
  return createHash("sha256").update(sources.join("\0")).digest("hex");
}
