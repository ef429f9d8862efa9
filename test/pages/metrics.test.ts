import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import type { Ablation, SearchReport } from "../../runner/contract/model-results.ts";
import { storedEvaluation } from "../../runner/project/runs/stored-results.ts";
import { bothPages, chartsOf, storedRun } from "./pages.ts";

const RUNS = "spark/fixtures/version-1/store/runs";
const compared = storedRun(`${RUNS}/20261224-052640-5730174/run.json`);
const trained = storedRun(`${RUNS}/20261224-052708-49104a7/run.json`);
const CURVES = ["ROC curves", "Precision-recall curves", "Calibration"];
const HOSTILE = "<img src=x><b>";

test.each([
  ["compared", compared, ["Change in test AUC", ...CURVES, "Importance"]],
  ["trained", trained, [...CURVES, "Learning curves", "Importance", "Coefficients"]],
])("the view and the report draw the same charts of a %s model", async (name, record, expected) => {
  const { view, report } = await bothPages(name, record);
  const charts = await chartsOf(view);
  expect(Object.keys(charts)).toEqual(expected);
  expect(await chartsOf(report)).toEqual(charts);
  expect(Object.values(charts).join()).not.toMatch(/NaN|Infinity/);
});

test("the threshold moves the confusion matrix, and a point tells its value", async () => {
  const { view, report } = await bothPages("compared", compared);
  const counts = () => view.locator(".confusion td").allInnerTexts();
  expect(await counts()).toEqual(["4", "7", "0", "9"]);
  await view.getByRole("slider", { name: "Threshold" }).fill("0");
  expect(await counts()).toEqual(["11", "0", "9", "0"]);
  for (const page of [view, report]) {
    const tip = page.locator(".tip", { hasText: "Baseline: 0.2222, 0.7273" });
    expect(await tip.locator("text").isVisible()).toBe(false);
    await tip.locator("circle").hover();
    expect(await tip.locator("text").isVisible()).toBe(true);
  }
});

test("ablations and searches are drawn, with undefined scores left out and the user's text as text", async () => {
  const omission = (feature: string, value: number | null): Ablation["ablation"][number] => ({
    feature,
    test: { auc: value },
    delta: {
      value,
      low: value && value - 0.02,
      high: value && value + 0.02,
      unit: "row",
      units: 20,
      periods: null,
      detectable: null,
    },
    verdict: "unclear",
  });
  const trials = [0.7, null, 0.8].map((test, n) => ({
    number: n + 1,
    per: null,
    stage: null,
    params: { max_depth: n },
    folds: [test],
    test,
    train: 0.9,
    resumed: false,
  }));
  const searches: SearchReport[] = [{ per: null, params: {}, best: 3, trials }];
  const ablation = [omission("price", -0.1), omission(HOSTILE, 0.01), omission("idle", null)];
  const { view, report } = await bothPages("searched", {
    ...trained,
    result: { ...storedEvaluation(trained), ablation, searches },
  });
  const charts = await chartsOf(view);
  expect(await chartsOf(report)).toEqual(charts);
  expect(charts.Ablation).toMatch(/price.*&lt;img src=x/s);
  expect(charts.Ablation).not.toContain("idle");
  expect(charts["The score of each trial"]?.match(/Held out: [^<]+/g)).toEqual([
    "Held out: 1, 0.7",
    "Held out: 3, 0.8",
  ]);
});

/** Made up: the rows of a class are as many as its place, and 2 of each are taken for the first class. */
function multiclass(classes: string[]) {
  const counts = classes.map((_, truth) =>
    classes.map((_, guess) => 10 * (truth + 1) * Number(guess === truth) + 2 * Number(guess === 0)),
  );
  const metrics = { logloss: 0.4, accuracy: 0.9, macro_f1: 0.8 };
  const evaluation = storedEvaluation(trained);
  const curves = {
    roc: [],
    precisionRecall: [],
    calibration: [],
    confusion: [],
    confusionMatrix: { classes, counts },
  };
  const result = {
    ...evaluation,
    task: "multiclass",
    metric: "logloss",
    constant: { logloss: 1.1, accuracy: 0.5, macro_f1: 0.2 },
    baseline: { ...evaluation?.baseline, train: metrics, test: metrics },
    charts: { baseline: { ...evaluation?.charts?.baseline, ...curves }, candidate: null },
  };
  return { ...trained, warnings: [], result };
}

test("classes get a confusion matrix, in which the rarest of many are one", async () => {
  const rowsOf = async (page: Page) =>
    (await page.locator("table", { hasText: "(recall)" }).locator("tr").allInnerTexts()).map((it) =>
      it.trim().split("\t").join(" "),
    );
  const { view, report } = await bothPages("classes", multiclass(["late", "on time", HOSTILE]));
  expect(await rowsOf(view)).toEqual([
    `late on time ${HOSTILE} (recall)`,
    "late 12 0 0 1.000",
    "on time 2 20 0 0.909",
    `${HOSTILE} 2 0 30 0.938`,
    "(precision) 0.750 1.000 1.000",
  ]);
  expect(await rowsOf(report)).toEqual(await rowsOf(view));
  const many = await bothPages("many-classes", multiclass(Array.from({ length: 14 }, (_, n) => `c${n}`)));
  expect((await rowsOf(many.view)).at(-2)).toBe(`(3 others)${" 0".repeat(11)} 66`);
});
