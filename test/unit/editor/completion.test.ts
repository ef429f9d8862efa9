import { describe, expect, test } from "vitest";
import { openString } from "../../../extension/completion/python-string.ts";
import { choicesAt, keysAt } from "../../../extension/completion/schema-help.ts";
import { placeOf } from "../../../extension/completion/yaml-place.ts";

/** The word between the two bars is under the cursor. */
function place(marked: string) {
  const [before = "", word = "", after = ""] = marked.split("|");
  return placeOf(before + word + after, before.length, before.length + word.length);
}

describe("the cursor in a project file", () => {
  test.each([
    ["||", [], "key"],
    ["datasets:\n  a:\n    |pa|\n    time: t\n", ["datasets", "a"], "key"],
    ["datasets:\r\n  a:\r\n    ||\r\n", ["datasets", "a"], "key"],
    ["datasets:\n  a:\n    |path|: x\n", ["datasets", "a"], "key"],
    ["e:\n  split: { fraction: 0.1, || }\n", ["e", "split"], "key"],
    ["e:\n  dataset: ||\n", ["e", "dataset"], "value"],
    ["e:\n  features: [a, |b|]\n", ["e", "features", 0], "value"],
    ["e:\n  features: [\n    a,\n    |b|\n  ]\n", ["e", "features", 0], "value"],
    ["e:\n  features:\n    - ||\n", ["e", "features", 0], "value"],
  ])("%j", (text, path, on) => expect(place(text)).toEqual({ path, on }));

  test("is nowhere in a comment or in SQL", () => {
    expect(place("version: 1 # |ver|")).toBeUndefined();
    expect(place("label: a > |b|")).toBeUndefined();
  });
});

describe("the schema's help", () => {
  test("gives each key its description, default and choices", () => {
    expect(keysAt(["experiments", "any"])).toContainEqual(
      expect.objectContaining({ name: "seed", default: "0" }),
    );
    expect(choicesAt(["datasets", "any", "format"])).toContain("parquet");
    expect(choicesAt(["datasets", "any", "header"])).toEqual(["true", "false"]);
    expect(keysAt(["constructor"])).toEqual([]);
  });

  test.each([[[]], [["datasets", "a"]], [["experiments", "a"]], [["targets", "a"]]])(
    "describes every key of %j",
    (path) => {
      expect(keysAt(path).length).toBeGreaterThan(3);
      expect(keysAt(path).filter(({ description }) => !description)).toEqual([]);
    },
  );
});

describe("a string in an extractor", () => {
  test.each([
    ['F.col("pri', { typed: "pri", wants: "column" }],
    [`F.expr("kind = 'a' AND grö`, { typed: "grö", wants: "column" }],
    ["raw_data.select('a', '", { typed: "", wants: "column" }],
    ['featureloom.dataset("w', { typed: "w", wants: "dataset" }],
    ['features["', { typed: "", wants: "feature" }],
    ['F.col("price")', undefined],
    ["x = 1  # don't", undefined],
    ['"""The pri', undefined],
  ])("%s", (line, expected) => expect(openString(line)).toEqual(expected));
});
