import { expect, test } from "vitest";
import { exportTable } from "../../../runner/operations/export.ts";
import { problemOf, python, readColumns, Sample, seededRandom } from "../sample.ts";
import { codes, csv } from "./shop.ts";

const [CUSTOMERS, WEEKS, FIRST_TEST_WEEK] = [40, 12, 6];
const date = (week: number) => new Date(Date.UTC(2024, 0, 1 + 7 * week)).toISOString().slice(0, 10);

/** Each customer in each week, so that periods mingle in the file. A high price makes people pay. */
function weeklySample(split: object, more: object = {}): Sample {
  const random = seededRandom(3);
  const rows = Array.from({ length: CUSTOMERS * WEEKS }, (_, n) => {
    const price = random();
    const at = date(n % WEEKS);
    return {
      customer: `c${Math.floor(n / WEEKS)}`,
      at,
      price,
      noise: random(),
      paid: Number(random() < price),
    };
  });
  const code = `
    def earlier(raw_data: DataFrame):
        return featureloom.history(raw_data, "customer", name="earlier")
    def trained_on(raw_data: DataFrame):
        return F.lit(featureloom.training_data().count())`;
  return new Sample({
    files: { "visits.csv": csv(rows, Object.keys(rows[0] ?? {})), "features/f.py": python(code) },
    dataset: { time: "at" },
    experiment: {
      hide: [],
      split: { where: `at >= '${date(FIRST_TEST_WEEK)}'`, ...split },
      features: ["noise"],
      model: { params: { n_estimators: 5, max_depth: 2 } },
      ...more,
    },
  });
}

test("rows in the gap train nothing, but are still the past of the test rows", async () => {
  const sample = weeklySample({ gap: "3 weeks" }, { features: ["earlier", "trained_on"] });
  const out = sample.path("table");
  await exportTable(await sample.context(), { experiment: "buys", out });
  const table = await readColumns(out);
  const weeks = [0, 1, 2, 3, 6, 7, 8, 9, 10, 11];
  expect(table.earlier_count_all).toEqual(Array.from({ length: CUSTOMERS }, () => weeks).flat());
  expect(new Set(table.trained_on)).toEqual(new Set([4 * CUSTOMERS]));
});

test("a backtest judges each period by models of what precedes it, and all of them together", async () => {
  const sample = weeklySample({ gap: "14d", backtest: 3 });
  const result = await sample.evaluate({ add: ["price"] });
  expect(result).toMatchObject({
    verdict: "better",
    rows: { train: 5 * CUSTOMERS, test: 6 * CUSTOMERS },
    delta: { unit: "group", units: CUSTOMERS, periods: 6 },
    periods: [6, 8, 10].map((week) => ({
      first: `${date(week)}T00:00:00+00:00`,
      last: `${date(week + 1)}T00:00:00+00:00`,
      rows: { train: (week - 1) * CUSTOMERS, test: 2 * CUSTOMERS },
      delta: { units: CUSTOMERS, periods: null },
    })),
  });
  expect(codes(result)).not.toContain("few-rows");
  const { _row: rows = [], candidate: pooled } = await readColumns(result.predictions);

  // The last period, as an experiment of its own.
  const last = await weeklySample(
    { where: `at >= '${date(10)}'`, gap: "14d" },
    { group: ["customer"] },
  ).evaluate({
    add: ["price"],
  });
  expect(result.periods[2]?.candidate).toEqual(last.candidate?.test);
  expect(pooled?.filter((_, n) => Number(rows[n]) % WEEKS >= 10)).toEqual(
    (await readColumns(last.predictions)).candidate,
  );
  expect(codes(last)).not.toContain("split-divides-group");
});

test.each([
  [{ gap: "7 weeks" }, "shorten `gap`"],
  [{ backtest: 7 }, "Lower `backtest`"],
])("%j leaves a side empty, and says so", async (split, remedy) => {
  const problem = await problemOf(weeklySample(split).evaluate());
  expect(problem).toMatchObject({ code: "bad-split", message: expect.stringContaining(remedy) });
});
