import { expect, test } from "vitest";
import { endOfFunction, placesOf, remediesIn, standsAsText } from "../../../extension/problems/remedies.ts";
import { withoutBackticks } from "../../../extension/wording.ts";
import { NoModel } from "../../../runner/base/errors.ts";
import { lastStatementLine } from "../../../runner/project/extractors/parse.ts";

test.each([
  ['The dataset "visits" has no column "prise". Did you mean "price"?', ["prise price"]],
  ['"x" is not allowed here. Choose from: client, cluster.', ["x client", "x cluster"]],
  [
    "A column with name `prise` cannot be resolved. Did you mean one of the following? [`d`.`price`, `pages`].",
    ["prise price", "prise pages"],
  ],
  ['There is no dataset "x". None is defined yet.', []],
])("%s proposes %j", (message, expected) => {
  expect(remediesIn(withoutBackticks(message)).map(({ wrong, right }) => `${wrong} ${right}`)).toEqual(
    expected,
  );
});

test("only a whole name is replaced", () => {
  expect(placesOf("a.b", "a.b xa.b a-b a.b_ 'a.b'")).toEqual([0, 19]);
});

test("a fix stays inside its function, and is never read as more than a name", () => {
  const first = "def a(raw_data):\n  def g(): ...\n  return 1\n";
  expect(endOfFunction(`${first}\ndef b(raw_data): ...`, 0)).toBe(first.length);
  const names = ["weather.precip", "price, net", 'say "x"'];
  expect(names.map((name) => standsAsText(name, false))).toEqual([true, false, false]);
  expect(names.map((name) => standsAsText(name, true))).toEqual([true, true, false]);
});

test("the editor names its own remedies", () => {
  expect(withoutBackticks(new NoModel("e").message)).toBe("e has no model yet. Train it first.");
  expect(withoutBackticks("Set `time`. Choose another --out, or add --overwrite.")).toBe(
    "Set ‘time’. Choose another place.",
  );
});

test("Debug stops where the function's own last statement begins", () => {
  const source =
    "def f(raw_data):\r\n  def g():\r\n    return 1\r\n  return (\r\n    g())\r\n  # end\r\ndef h(): ...\r\n";
  expect(lastStatementLine(source, "f")).toBe(4);
});
