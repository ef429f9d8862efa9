import { readFileSync, writeFileSync } from "node:fs";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";
import type { Trial } from "../../../runner/contract/results.ts";
import { tune } from "../../../runner/operations/train.ts";
import { problemOf, python } from "../sample.ts";
import { Shop } from "./shop.ts";

test("a search shows its trials live, goes on after a stop, and hands its winner to train", async () => {
  const space = { max_depth: { min: 1, max: 8 }, learning_rate: { min: 0.05, max: 1, log: true } };
  const search = { folds: 2, final_trees: 5, space };
  // So many that the search cannot end before the stop reaches it.
  const shop = new Shop({ experiment: { tune: { ...search, trials: 1000 } } });
  const [stop, live] = [new AbortController(), [] as Trial[]];
  const listening = await shop.context({
    signal: stop.signal,
    onEvent: (event) =>
      event.type === "progress" && event.trial && live.push(event.trial) === 2 && stop.abort(),
  });
  expect(await problemOf(tune(listening, { experiment: "buys" }))).toMatchObject({ exitCode: 130 });

  const trained = await shop.set({ tune: { ...search, trials: 12 } }).train({ tune: true });
  const [{ trials = [], best = 0, params = {} } = {}] = trained.searches;
  expect(trials).toHaveLength(12);
  expect(trials.slice(0, 2)).toEqual(live.slice(0, 2).map((trial) => ({ ...trial, resumed: true })));
  expect(trials[best - 1]?.test).toBe(Math.max(...trials.map(({ test }) => test ?? 0)));
  expect(params).toEqual({ ...trials[best - 1]?.params, n_estimators: 5 });
  const saved = JSON.parse(readFileSync(`${trained.model}/model.json`, "utf8"));
  expect([saved.learning.model.params, saved.params]).toEqual([params, { ".": params }]);
  expect((await shop.set({ model: { params } }).evaluate()).baseline).toEqual(trained.baseline);
});

test("folds keep groups whole, and features that read labels are computed again for each", async () => {
  // On a fold's held-out rows the feature is null, unless it has seen those rows or their group.
  const files = {
    "features/f.py": python(`
      def remembered(raw_data: DataFrame):
          known = featureloom.training_data().groupBy("user").agg(F.avg("paid").alias("remembered"))
          return raw_data.join(known, "user", "left")
    `),
  };
  const search = { method: "grid", folds: 2, space: { max_depth: [1, 3] } };
  const experiment = { group: "user", split: { fraction: 0.3 }, features: ["remembered"], tune: search };
  const shop = new Shop({ files, dataset: { time: undefined }, experiment });
  const [{ trials = [] } = {}] = (await tune(await shop.context(), { experiment: "buys" })).searches;
  expect(trials.map(({ params, folds }) => [params.max_depth, folds])).toEqual([
    [1, [0.5, 0.5]],
    [3, [0.5, 0.5]],
  ]);
  expect(trials[1]?.train).toBeGreaterThan(0.6);

  const [damaged = ""] = globSync(".featureloom/trials/*/*.json", { cwd: shop.root, absolute: true });
  writeFileSync(damaged, "[[0.");
  const [{ trials: again = [] } = {}] = (await tune(await shop.context(), { experiment: "buys" })).searches;
  expect(again.map(({ resumed }) => resumed).sort()).toEqual([false, true]);
  expect(again.map(({ train }) => train)).toEqual(trials.map(({ train }) => train));
});

test("early stopping does not read the test rows, and its model scores new rows", async () => {
  const model = { params: { n_estimators: 200, early_stopping_rounds: 3 } };
  const shop = new Shop({ experiment: { model, split: { where: "visit >= 600" } } });
  const trained = await shop.train();
  expect(trained.charts?.baseline.learningCurve?.points.at(-1)?.step).toBeLessThan(50);
  const otherTestRows = await shop.set({ split: { where: "visit >= 600", holdout: "visit >= 700" } }).train();
  expect(otherTestRows.rows.test).toBeLessThan(trained.rows.test);
  expect(otherTestRows.baseline.train).toEqual(trained.baseline.train);
  await shop.set({ group: "user", split: { fraction: 0.3 } }).train();
  shop.writeNewVisits();
  expect(await shop.predict("new", "scores.csv")).toMatchObject({ rows: 400 });
});
