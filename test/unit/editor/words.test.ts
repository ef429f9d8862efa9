import { expect, test } from "vitest";
import { splitWords } from "../../../extension/launching/words.ts";

test("typed arguments are split at spaces outside quotes, and never expanded", () => {
  expect(splitWords(` --name="a b" '' "it's" $HOME C:\\data `)).toEqual([
    "--name=a b",
    "",
    "it's",
    "$HOME",
    "C:\\data",
  ]);
  expect(() => splitWords("it's")).toThrow("not closed");
});
