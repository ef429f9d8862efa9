import { createInterface } from "node:readline";
import { execa } from "execa";
import { expect, onTestFinished, test } from "vitest";
import { installedPath } from "../../runner/base/system/installation.ts";
import { python, Sample, VISITS } from "./sample.ts";

const extractor = (body: string) => python(`def idea(raw_data: DataFrame):\n    return ${body}`);

test("`evaluate --watch` prints one JSON line a save, outlives a mistake, and ends on Ctrl-C", async () => {
  const sample = new Sample({ files: { "features/idea.py": extractor('{"first": F.col("price")}') } });
  const args = [installedPath("dist", "cli.cjs"), "evaluate", "buys", "--add", "idea", "--watch", "--json"];
  const watcher = execa(process.execPath, args, { cwd: sample.root, reject: false });
  onTestFinished(() => void watcher.kill());
  const lines = createInterface(watcher.stdout)[Symbol.asyncIterator]();
  const round = async (): Promise<unknown> => JSON.parse(String((await lines.next()).value));

  expect(await round()).toMatchObject({ status: "succeeded", extractors: [{ columns: ["first"] }] });
  sample.write("features/idea.py", extractor("1 / 0"));
  expect(await round()).toMatchObject({ status: "failed", error: { file: "features/idea.py", line: 4 } });
  sample.write("features/idea.py", extractor('{"second": F.col("day")}'));
  expect(await round()).toMatchObject({ status: "succeeded", extractors: [{ columns: ["second"] }] });
  sample.write("visits.csv", `${VISITS}eve,3,70,1,0\n`);
  expect(await round()).toMatchObject({ rows: { test: 3 } });
  watcher.kill("SIGINT");
  expect((await watcher).exitCode).toBe(130);
});
