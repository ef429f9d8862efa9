// What is computed again, and what is not, when something around a feature changes.
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import os from "node:os";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { tune } from "../../runner/operations/train.ts";
import { Session } from "../../runner/spark/session.ts";
import { Shop } from "./models/shop.ts";
import { python, Sample } from "./sample.ts";

const FEATURES = python(`
  def doubled(raw_data: DataFrame):
      return F.col("price") * 2
  def aged(raw_data: DataFrame):
      return featureloom.lookup(raw_data, featureloom.dataset("users"), "user")
  def encoded(raw_data: DataFrame):
      return featureloom.target_encode(raw_data, "user", folds=2)
  def sided(raw_data: DataFrame, features, auxiliaries, is_inference):
      return F.col("refund" if is_inference else "day")
`);

test("another label, group or hidden column recomputes the features that can tell", async () => {
  const names = ["aged", "doubled", "encoded", "sided"];
  const files = { "features/f.py": FEATURES, "users.csv": "user,age\nann,31\n" };
  const sample = new Sample({ files, datasets: { users: { path: "users.csv" } } });
  const after = (experiment: object) => (sample.configure({ experiment }), sample.computed(...names));
  expect(await after({})).toEqual(names);
  expect(await after({ label: "paid = 0" })).toEqual(["encoded"]);
  expect(Object.values(await sample.states())).toEqual(names.map(() => "fresh"));
  expect(await after({ label: "paid = 0", group: "user" })).toEqual(["encoded"]);

  expect(await after({ label: "price > 25", hide: ["paid"] })).toEqual(["doubled", "encoded", "sided"]);
  expect(await sample.values("doubled", "sided")).toEqual({
    doubled: [20, 40, 60, 80, null, null],
    sided: [1, 1, 2, 2, 0, 9],
  });
  expect(await after({ split: { where: "day >= 2" } })).toEqual(names);
});

test("a search computes again only what a fold can change, and gets the same scores", async () => {
  const code = (more: string) =>
    python(`
      def called(name):
          with open("calls.txt", "a") as calls:
              print(name, file=calls)
      def rated(raw_data: DataFrame${more}):
          called("rated")
          return raw_data.join(featureloom.dataset("shops"), "shop", "left")
      def usual(raw_data: DataFrame):
          called("usual")
          return raw_data.join(raw_data.groupBy("zip").agg(F.avg("price").alias("usual")), "zip", "left")
    `);
  const search = { method: "grid", folds: 2, space: { max_depth: [2] } };
  const shop = new Shop({
    files: { "shops.csv": "shop,stars\nnorth,5\nsouth,2\n" },
    datasets: { shops: { path: "shops.csv" } },
    experiment: { features: ["rated", "usual"], tune: search },
  });
  const searched = async (more: string) => {
    shop.write("features/f.py", code(more));
    await shop.extract("rated", "usual");
    shop.write("calls.txt", "");
    const { searches } = await tune(await shop.context(), { experiment: "buys" });
    const called = new Set(readFileSync(shop.path("calls.txt"), "utf8").split("\n").filter(Boolean));
    return { folds: searches[0]?.trials[0]?.folds, called: [...called].sort() };
  };
  const reused = await searched("");
  expect(reused.called).toEqual(["usual"]);
  expect(await searched(", is_inference")).toEqual({ folds: reused.folds, called: ["rated", "usual"] });
});

test("a new package makes stale only what would import it, or what a library that it imports would", async () => {
  const folder = mkdtempSync(path.join(os.tmpdir(), "featureloom-packages-"));
  const install = (name: string, metadata = "") => {
    mkdirSync(path.join(folder, `${name}-1.0.dist-info`));
    writeFileSync(path.join(folder, `${name}-1.0.dist-info/METADATA`), `Name: ${name}\n${metadata}`);
    writeFileSync(path.join(folder, `${name}-1.0.dist-info/top_level.txt`), name);
    writeFileSync(path.join(folder, `${name}.py`), "");
  };
  install("fuzzy", "Requires-Dist: quick-fuzz>=1; extra == 'quick'\n");
  const session = new Session();
  onTestFinished(() => session.close().then(() => rmSync(folder, { recursive: true })));
  const files = {
    "features/a.py": python(`import fuzzy\ndef alike(raw_data: DataFrame):\n    return F.col("day")`),
    "features/b.py": python(`
      def hopeful(raw_data: DataFrame):
          try:
              import bonus
              return F.lit(1)
          except ImportError:
              return F.lit(0)
    `),
  };
  const top = { targets: { local: { type: "local", environment: { PYTHONPATH: folder } } } };
  const sample = new Sample({ files, top }, session);
  await sample.extract("alike", "hopeful");
  install("unrelated");
  expect(await sample.states()).toEqual({ alike: "fresh", hopeful: "fresh" });
  expect(await sample.computed("alike", "hopeful")).toEqual([]);
  install("bonus");
  expect(await sample.states()).toEqual({ alike: "fresh", hopeful: "stale" });
  expect((await sample.values("hopeful")).hopeful?.[0]).toBe(1);
  install("quick_fuzz");
  expect(await sample.computed("alike", "hopeful")).toEqual(["alike"]);
});

test("past its limit the cache loses what was used longest ago, but nothing of a model or of the last run", async () => {
  const plus = (amount: number) =>
    python(`def shifted(raw_data: DataFrame):\n    return F.col("price") + ${amount}`);
  const shop = new Shop({ files: { "features/f.py": plus(0) }, experiment: { features: ["shifted"] } });
  await shop.train();
  const entries = shop.path(".featureloom/entries/feature/shifted");
  const version = async (amount: number) => {
    // As if all that is there had last been used a day ago.
    for (const id of readdirSync(entries)) utimesSync(path.join(entries, id, "manifest.json"), 1e9, 1e9);
    shop.write("features/f.py", plus(amount));
    return (await shop.extract("shifted")).extractors[0]?.path ?? "";
  };
  const [first, second] = [await version(1), await version(2)];
  expect(existsSync(first)).toBe(true);
  shop.configure({ top: { cache_limit: "1k" } });
  const last = await version(3);
  expect([first, second, last].map(existsSync)).toEqual([false, false, true]);
  expect(await shop.computed("shifted")).toEqual([]);
  shop.writeNewVisits();
  expect(await shop.predict("new", "scores.csv")).toMatchObject({ rows: 400 });
});
