import { execa } from "execa";
import { expect, test } from "vitest";
import { installedPath } from "../../runner/base/system/installation.ts";
import { problemOf, python, Sample } from "./sample.ts";

const IDEA = python(`
    def half(price):
        if price == 30:
            breakpoint()
        return price / 2

    def idea(raw_data: DataFrame):
        return F.udf(half, "double")("price")
`);

test("`debug` stops in the extractor and in its UDF, and leaves the cache alone", async () => {
  const sample = new Sample({ files: { "features/idea.py": IDEA } });
  const input = 'p "rows", raw_data.count()\nc\np "price", price\nc\n';
  const args = [installedPath("dist", "cli.cjs"), "debug", "idea"];
  const { stdout } = await execa(process.execPath, args, {
    cwd: sample.root,
    input: input + "c\n".repeat(5),
  });
  expect(stdout).toMatch(/\('rows', 4\).*\('price', 30\).*idea gave idea/s);
  expect(await sample.states()).toEqual({ idea: "new" });
});

test("without a debugger, a breakpoint in a UDF says how to get one", async () => {
  const sample = new Sample({ files: { "features/idea.py": IDEA } });
  expect(await problemOf(sample.extract("idea"))).toMatchObject({
    message: expect.stringContaining("featureloom debug"),
    file: "features/idea.py",
    line: 5,
  });
});
