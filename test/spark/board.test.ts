import { rmSync } from "node:fs";
import { expect, test } from "vitest";
import { adopt } from "../../runner/operations/adopt.ts";
import { readBoard, updateBoard } from "../../runner/operations/board.ts";
import { listExtractors } from "../../runner/operations/list.ts";
import { problemOf, python, Sample } from "./sample.ts";

const extractor = (name: string, body: string) =>
  python(`def ${name}(raw_data: DataFrame):\n    return ${body}`);

test("the board follows verdicts, leaks, adoption, edits and removals", async () => {
  const sample = new Sample({
    files: {
      "features/twice.py": extractor("twice", 'F.col("price") * 2'),
      "features/gone.py": extractor("gone", 'F.col("price") + 1'),
      "features/peek.py": extractor("peek", 'F.col("paid") + 0'),
    },
  });
  const project = async () => (await sample.context()).project;
  const board = async () =>
    Object.fromEntries(
      (await readBoard(await project(), "buys")).ideas.map(({ feature, ...idea }) => [feature, idea]),
    );
  for (const name of ["twice", "gone", "peek", "day"]) await sample.evaluate({ add: [name] });
  expect(await board()).toMatchObject({
    twice: { state: "current", leaks: false, adopted: false },
    peek: { leaks: true },
  });
  expect(await problemOf(adopt(await project(), { experiment: "buys", add: ["peek"] }))).toMatchObject({
    code: "not-adopted",
    file: "features/peek.py",
  });

  await adopt(await project(), { experiment: "buys", add: ["twice"] });
  rmSync(sample.path("features/gone.py"));
  const helper = "def innocent(raw_data):\n    return 1\ndef _half():\n    return 1 / 0\n";
  sample.write("features/peek.py", python(`${helper}def peek(raw_data: DataFrame):\n    return _half()`));
  expect(await problemOf(adopt(await project(), { experiment: "buys", add: ["peek"] }))).toMatchObject({
    code: "not-adopted",
  });
  expect(await board()).toMatchObject({
    twice: { state: "current", adopted: true },
    day: { state: "outdated" },
    gone: { state: "removed" },
  });
  expect(await updateBoard(await sample.context(), "buys")).toMatchObject([
    { feature: "peek", error: { line: 6, extractor: "peek" } },
  ]);
  expect(await board()).toMatchObject({ day: { state: "current" }, peek: { state: "outdated" } });
  const failed = (await listExtractors(await project())).filter(({ failure }) => failure);
  expect(failed.map(({ name }) => name)).toEqual(["peek"]);
});
