import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { discoverExtractors } from "../../../runner/project/extractors/discover.ts";
import { newExtractor, type NewExtractorOptions } from "../../../runner/operations/new-extractor.ts";
import { SCAFFOLDS } from "../../../runner/project/scaffolds/kinds.ts";
import { SHOP, shop } from "./shop.ts";

async function scaffold(options: Partial<NewExtractorOptions>, files?: Record<string, string>) {
  const project = await shop(files);
  const created = await newExtractor(project, { name: "idea", ...options });
  return { ...created, project, source: readFileSync(join(project.root, created.file), "utf8") };
}

/** The shop, with a dataset of events that has these columns. */
function withClicks(header: string, row: string) {
  const clicks = "  clicks: {path: clicks.csv, time: at}\n  items:";
  return {
    "featureloom.yaml": SHOP.replace("  items:", clicks),
    "clicks.csv": `at,${header}\n2024-01-04 10:00:00,${row}\n`,
  };
}

const CLICKS = withClicks("item_id,user_id,seconds", "7,u1,2.5");

describe("a new extractor", () => {
  test.each(Object.keys(SCAFFOLDS))("of kind %s is found, and reads no outcome", async (kind) => {
    const { project, source, file, line } = await scaffold({ kind }, CLICKS);
    expect(await discoverExtractors(project)).toContainEqual(
      expect.objectContaining({ name: "idea", kind: "feature", file, line }),
    );
    expect(source).not.toMatch(/refund|days_kept/);
  });

  test("looks up by the key that another dataset shares", async () => {
    const { source } = await scaffold({ kind: "lookup" });
    expect(source).toContain('featureloom.dataset("items")');
    expect(source).toContain('on=["item_id"]');
  });

  test("looks up no events by their key alone, which would read the future", async () => {
    expect((await scaffold({ kind: "lookup" }, CLICKS)).source).toContain('featureloom.dataset("items")');
  });

  test.each([
    ["item_id,user_id,seconds", "7,u1,2.5", 'by="user_id",\n        of="seconds"'],
    ["UserID,day", "u1,3", 'by={"user_id": "UserID"}'],
    ["user_id,item_id", "1,7", 'by="item_id",\n        stats=["count", "since_last"]'],
  ])("of events with %s finds their key and a measure", async (header, row, call) => {
    const { source } = await scaffold({ kind: "events" }, withClicks(header, row));
    expect(source).toContain(`events="clicks",\n        ${call}`);
  });

  test("keeps an odd column name as text", async () => {
    const { source } = await scaffold({}, { "orders.csv": 'refund,"a.b ""\\",b,placed\n0,1.5,2,x\n' });
    expect(source).toContain(String.raw`F.try_divide("${"`"}a.b \"\\${"`"}", "b")`);
  });

  test.each([{ category: "money/tax" }, { name: "money/tax/idea" }])("goes into %j", async (options) => {
    expect(await scaffold(options)).toMatchObject({ name: "idea", file: "features/money/tax/idea.py" });
  });

  test("says so when its column names are placeholders", async () => {
    const { notes } = await scaffold({}, { "featureloom.yaml": "version: 1" });
    expect(notes).toEqual([expect.stringContaining("placeholders")]);
  });

  test.each([
    [{ name: "my-idea" }, {}, "cannot be a Python name"],
    [{ name: "class" }, {}, "cannot be a Python name"],
    [{ name: "_private" }, {}, "cannot be a Python name"],
    [{ category: ".." }, {}, "cannot be a Python name"],
    [{ name: "featureloom" }, {}, "a name that extractors import"],
    [{ name: "Price" }, {}, "has a column"],
    [{ name: "basket", category: "other" }, {}, 'an extractor "basket" already'],
    [{}, { "features/idea.py": "# notes" }, "was left alone"],
    [{ kind: "events" }, {}, "another dataset with a `time`"],
    [{ kind: "events" }, withClicks("page", "home"), 'in the rows and in "clicks", and none was found'],
    [{ kind: "histroy" }, {}, 'Did you mean "history"?'],
    [
      { kind: "history" },
      { "featureloom.yaml": SHOP.replace("time: placed", "") },
      "Set the dataset's `time`",
    ],
  ])("%j is refused", async (options, files, message) => {
    await expect(scaffold(options, files)).rejects.toThrow(message);
  });
});
