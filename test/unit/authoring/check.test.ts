import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { checkProject } from "../../../runner/operations/check.ts";
import { datasetColumns } from "../../../runner/operations/columns.ts";
import { SHOP, shop } from "./shop.ts";

/** Each problem, with the text that it underlines. */
async function problemsAfter(before: string, after: string) {
  const text = SHOP.replace(before, after);
  const problems = await checkProject(await shop({ "featureloom.yaml": text }));
  return problems.map(({ line = 0, column = 0, endColumn = 0, message }) => [
    text.split("\n")[line - 1]?.slice(column - 1, endColumn - 1),
    message,
  ]);
}

describe("checking a project", () => {
  test.each([
    ["price, basket", "price, baskte", "baskte", 'Did you mean "basket"?'],
    ["price, basket", "prize, basket", "prize", 'Did you mean "price"?'],
    ["price, basket", "price, graph", "graph", "is an auxiliary"],
    ["[days_kept]", "day_kept", "day_kept", 'Did you mean "days_kept"?'],
    ["hide: [days_kept]", "group: [user]", "user", 'no column "user"'],
    ["hide: [days_kept]", "auxiliaries: [grap]", "grap", 'Did you mean "graph"?'],
    ["hide: [days_kept]", "accept: {baskte: It is known.}", "baskte", 'Did you mean "basket"?'],
    ["hide: [days_kept]", "accept: {basket.size: It is known.}", "basket.size", 'Did you mean "basket"?'],
    ["hide: [days_kept]", "accept: {graph: It is known.}", "graph", "is an auxiliary"],
    ["time: placed", "time: place", "place", 'Did you mean "placed"?'],
    ["time: placed", "id: [user_id, itemid]", "itemid", 'Did you mean "item_id"?'],
    ["orders.csv", "order.csv", "order.csv", "Nothing was found"],
    ["items.csv", "a/%(dya)s.csv", "a/%(dya)s.csv", 'no variable "dya"'],
  ])("%s → %s is underlined", async (before, after, underlined, message) => {
    expect(await problemsAfter(before, after)).toEqual([[underlined, expect.stringContaining(message)]]);
  });

  test.each([
    ["price, basket", "PRICE, basket.size"],
    ["hide: [days_kept]", "accept: {basket: It is known., price: So is this.}"],
    ["orders.csv", "hdfs:///orders"],
  ])("%s → %s is no mistake", async (before, after) => {
    expect(await problemsAfter(before, after)).toEqual([]);
  });
});

test("a dataset's columns follow its file", async () => {
  const project = await shop();
  expect(await datasetColumns(project, "items")).toMatchObject([
    { name: "item_id", kind: "number" },
    { name: "weight", type: "double" },
  ]);
  writeFileSync(join(project.root, "items.csv"), "colour,size\nred,1\n");
  expect(await datasetColumns(project, "items")).toMatchObject([{ name: "colour" }, { name: "size" }]);
});
