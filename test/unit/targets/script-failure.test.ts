import { expect, test } from "vitest";
import { scriptFailure } from "../../../runner/spark/targets/script-failure.ts";

const FRAMES = 'Traceback (most recent call last):\n  File "job.py", line 3, in <module>\n    run()\n';
const SHUTDOWN = "27/01/01 10:00:00 INFO ShutdownHookManager: Shutdown hook called\n";

test.each([
  ["Exception: No rows for today\n", "Exception: No rows for today"],
  ["__main__.Empty\n", "__main__.Empty"],
  [
    "py4j.protocol.Py4JJavaError: An error occurred while calling o37.parquet.\n: org.apache.spark.SparkException: aborted\n\tat a.b(C.java:1)\nCaused by: java.io.IOException: Mkdirs failed\n",
    "java.io.IOException: Mkdirs failed",
  ],
])("a script that ends in %j is reported by its cause", (raised, message) => {
  const ended = { succeeded: false, how: "exit code 1", tail: FRAMES + raised + SHUTDOWN };
  expect(scriptFailure("/nowhere", ended).message).toBe(message);
});
