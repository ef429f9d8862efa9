import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { adopt } from "../../../runner/operations/adopt.ts";
import { withFeatures } from "../../../runner/project/file/feature-list.ts";
import { openProject } from "../../../runner/project/file/project.ts";
import { shop, SHOP } from "./shop.ts";

const around = (lines: string) =>
  `# Ours\ndatasets: {d: {path: d.csv}}\nexperiments:\n  e:\n    dataset: d   # why\n${lines}    label: y\n`;

test.each([
  ["features: [a, b] # c", "a b x", "features: [a, b, x] # c"],
  ["features: [ a, b ]", "b", "features: [ b ]"],
  ["features: [a, b]", "a", "features: [a]"],
  ["features: [a]", "", "features: []"],
  ["features: []", "x,y", 'features: ["x,y"]'],
  ["features: a", "a x", "features: [a, x]"],
  ["features:\n  - a # one\n  # later\n  - b", "a b x", "features:\n  - a # one\n  # later\n  - b\n  - x"],
  ["features:\n  - a # one\n  - b\n  - c", "c", "features:\n  # one\n  - c"],
  ["features: # few\n  - a", "", "features: [] # few"],
  ["features: [\n  a, # one\n  b # two\n]", "a b x", "features: [\n  a, # one\n  b, # two\n  x\n]"],
  ["features: [\n  a,\n  b,\n]", "b x", "features: [\n  b,\n  x,\n]"],
])("%j becomes a list of %j, and all else stays", (before, names, after) => {
  const indented = (lines: string) => around(`${lines.replace(/^/gm, "    ")}\n`);
  for (const end of ["\n", "\r\n", "\r"]) {
    const edited = withFeatures(
      indented(before).replaceAll("\n", end),
      "e",
      names.split(" ").filter(Boolean),
    );
    expect(edited).toBe(indented(after).replaceAll("\n", end));
  }
});

test("a list is begun where there is none, and a shared one is left alone", () => {
  expect(withFeatures(around(""), "e", ["x"])).toBe(`${around("")}    features: [x]\n`);
  const shared = `${around("    features: &all [a]\n")}  f: {dataset: d, label: y, features: *all}\n`;
  expect(["e", "f"].map((name) => withFeatures(shared, name, ["a", "x"]))).toEqual([undefined, undefined]);
});

test.each(["utf8", "utf16le"] as const)(
  "adopt keeps a file's encoding, %s with its mark",
  async (encoding) => {
    const { file, root } = await shop();
    writeFileSync(file, `\uFEFF${SHOP}`, encoding);
    await adopt(await openProject(root), { experiment: "returns", add: ["item_id"], drop: ["price"] });
    expect(readFileSync(file, encoding)).toBe(`\uFEFF${SHOP.replace("price, basket", "basket, item_id")}`);
  },
);

test.each([
  [{ add: ["baskte"] }, 'Did you mean "basket"'],
  [{ add: ["graph"] }, "is an auxiliary"],
  [{ drop: ["prise"] }, 'Did you mean "price"'],
  [{ drop: ["basket.size"] }, "list the columns to keep"],
  [{ add: ["baskte.size"] }, 'Did you mean "basket.size"'],
  [{}, "Name a feature"],
])("adopt refuses %j", async (change, message) => {
  const project = await shop();
  await expect(adopt(project, { experiment: "returns", ...change })).rejects.toThrow(message);
  expect(readFileSync(project.file, "utf8")).toBe(SHOP);
});

test("an extractor is never listed beside its own column", async () => {
  const { root } = await shop();
  const change = async (add: string[], drop: string[] = []) =>
    (await adopt(await openProject(root), { experiment: "returns", add, drop })).features;
  expect(await change(["basket.size"])).toEqual(["price", "basket"]);
  expect(await change(["basket.size"], ["basket"])).toEqual(["price", "basket.size"]);
  expect(await change(["basket"])).toEqual(["price", "basket"]);
});

test("neither a file in a code page nor an edit of the same moment is lost", async () => {
  const project = await shop();
  const both = ["price", "basket"].map((name) => adopt(project, { experiment: "returns", drop: [name] }));
  expect((await Promise.allSettled(both)).map(({ status }) => status)).toEqual(["fulfilled", "rejected"]);
  writeFileSync(project.file, `# Größe\n${SHOP}`, "latin1");
  await expect(adopt(project, { experiment: "returns", drop: ["price"] })).rejects.toThrow("not in UTF-8");
});
