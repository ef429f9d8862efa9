import { mkdtempSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { isRunning } from "../../runner/base/system/processes.ts";
import { cachePath } from "../../runner/spark/toolchain/cache.ts";
import { featureloom, printed } from "../targets/cli.ts";
import { python, readColumns, Sample } from "./sample.ts";

const SEEN = `
  import os, time

  def seen(raw_data: DataFrame):
      time.sleep(SECONDS)
      in_worker = F.udf(lambda: os.environ["PATH"].split(":")[-1])()
      return {"pid": F.lit(os.getpid()), "here": F.lit(os.environ["PATH"].split(":")[-1]), "there": in_worker}
`;

/** The installed tools, but none of the user's own drivers. */
function cacheOfItsOwn(): string {
  const cache = mkdtempSync(path.join(os.tmpdir(), "featureloom-cache-"));
  for (const name of readdirSync(cachePath())) {
    if (name !== "drivers") symlinkSync(cachePath(name), path.join(cache, name));
  }
  return cache;
}

test("commands share one Spark, which has the code and the PATH of each", async () => {
  const sample = new Sample();
  const cache = cacheOfItsOwn();
  const run = (args: string[], last = "/first") =>
    featureloom(sample.root, [...args, "--json"], {
      env: { FEATURELOOM_WARM: "1", FEATURELOOM_CACHE: cache, PATH: `${process.env.PATH}:${last}` },
    });
  const write = (seconds: string) =>
    sample.write("features/seen.py", python(SEEN.replace("SECONDS", seconds)));
  const see = async (last?: string) => {
    const { extractors } = JSON.parse((await run(["extract", "seen"], last)).stdout);
    return Object.values(await readColumns(extractors[0].path, "pid, here, there")).map(([value]) => value);
  };
  onTestFinished(async () => {
    await run(["stop"]);
    rmSync(cache, { recursive: true });
  });

  write("0");
  const [pid, ...first] = await see();
  expect(first).toEqual(["/first", "/first"]);

  write("600");
  const stopped = run(["extract", "seen"]);
  await printed(stopped, /seen/);
  stopped.kill("SIGINT");
  expect((await stopped).exitCode).toBe(130);

  write("0.0");
  expect(await see("/second")).toEqual([pid, "/second", "/second"]);
  const { drivers } = JSON.parse((await run(["doctor"])).stdout);
  expect(drivers).toMatchObject([{ project: sample.root, state: "idle", megabytes: expect.any(Number) }]);
  expect(JSON.parse((await run(["stop"])).stdout).stopped).toHaveLength(1);
  expect(isRunning(Number(pid))).toBe(false);
});
