// What rows that are scored look back on.
import { readFileSync, rmSync } from "node:fs";
import { expect, test } from "vitest";
import { python, readColumns, seededRandom } from "../sample.ts";
import { codes, csv, Shop } from "./shop.ts";

const DAY = 86_400;
const COLUMNS = ["visit", "user", "at", "kind", "paid"];
const KNOWN = COLUMNS.slice(0, -1);

/** Six visits a day, some of them alike in all but their number. Tests are from day 30 on, and data ends on day 39. */
const visits = ((random) =>
  Array.from({ length: 420 }, (_, visit) => ({
    visit,
    user: `u${Math.floor(random() * 4)}`,
    day: Math.floor(visit / 6),
    at: Math.floor(visit / 6) * DAY,
    kind: visit % 7 === 0 ? "test" : "real",
    paid: Number(random() < 0.4),
  })))(seededRandom(3));
type Visit = (typeof visits)[number];

const days = (first: number, last: number) => visits.filter(({ day }) => day >= first && day <= last);

const FEATURES = python(`
  from pyspark.sql import Window

  def payments(raw_data: DataFrame):
      return featureloom.history(raw_data, "user", of="label", stats="sum", known_after="3d", name="paid")

  def calls(raw_data: DataFrame):
      return featureloom.history(raw_data, "user")

  def so_far_today(raw_data: DataFrame):
      return F.count("*").over(Window.partitionBy("user").orderBy("at").rangeBetween(-2 * 86400, 0))`);

/** Its score spells the three features. */
const ECHO = python(`
  class Model:
      def fit(self, rows: DataFrame):
          pass

      def predict(self, rows: DataFrame):
          return rows["paid_sum_all"] + 1e3 * rows["user_count_all"] + 1e6 * rows["so_far_today"]`);

function shopOf(columns: string[], dataset: object = {}, split: object = {}) {
  return new Shop({
    files: { "visits.csv": csv(days(0, 39), columns), "features/all.py": FEATURES, "echo.py": ECHO },
    dataset,
    experiment: {
      task: "regression",
      label: "paid",
      hide: [],
      split: { where: `at >= ${30 * DAY}`, ...split },
      features: ["payments", "calls", "so_far_today"],
      model: { type: "custom", class: "echo.py" },
    },
  });
}

async function scores(shop: Shop, rows: Visit[], columns: string[]) {
  shop.write("new.csv", csv(rows, columns));
  const result = await shop.predict("new.csv", "scores.csv", { overwrite: true });
  const values = shop.lines("scores.csv").slice(1);
  return { values: values.map(([, score]) => Number(score)), warnings: result.warnings };
}

function expected(rows: Visit[], withOutcomes: Visit[], all: Visit[]) {
  return rows.map(({ user, day }) => {
    const own = (among: Visit[], from: number, to: number) =>
      among.filter((it) => it.user === user && it.day >= from && it.day <= to);
    const paid = own(withOutcomes, 0, day - 3).filter((it) => it.paid).length;
    return paid + 1e3 * own(all, 0, day - 1).length + 1e6 * own(all, Math.max(day - 2, 30), day).length;
  });
}

test("any span of the test period scores as in training, and later rows count all that is known once", async () => {
  // Without a visit's number, rows are told apart by what they hold.
  const [columns, known] = [COLUMNS.slice(1), KNOWN.slice(1)];
  const shop = shopOf(columns);
  const { baseline: recorded = [] } = await readColumns((await shop.train()).predictions);
  expect(recorded).toEqual(expected(days(30, 39), days(0, 39), days(0, 39)));

  expect(await scores(shop, days(39, 39), known)).toEqual({ values: recorded.slice(-6), warnings: [] });
  expect((await scores(shop, days(33, 36), columns)).values).toEqual(recorded.slice(18, 42));

  const overlapping = await scores(shop, days(38, 49), known);
  expect(overlapping.values).toEqual(expected(days(38, 49), days(0, 39), days(0, 49)));
  expect(overlapping.warnings.map(({ message }) => message)).toEqual([
    expect.stringMatching(
      /^The history of paid has nothing after 1970-02-09 for the rows of 1970-02-19, 10 days later/,
    ),
  ]);

  // The dataset has moved on: it has dropped old rows, gained new ones, and corrected one in all but its time.
  const corrected = visits.map((it) => (it.visit === 220 ? { ...it, paid: 1 - it.paid, user: "u9" } : it));
  const upTo = (last: number) => corrected.filter(({ day }) => day <= last);
  shop.write("visits.csv", csv(upTo(52).slice(120), columns));
  expect(await scores(shop, days(51, 54), known)).toEqual({
    values: expected(days(51, 54), upTo(52), upTo(54)),
    warnings: [],
  });

  rmSync(shop.path("visits.csv"));
  const late = await scores(shop, days(69, 69), known);
  expect(late.values).toEqual(expected(days(69, 69), days(0, 39), [...days(0, 39), ...days(69, 69)]));
  expect(codes(late)).toEqual(["old-history", "old-history"]);
});

test("rows that `where` or a holdout kept from the test rows change no test row's score", async () => {
  const shop = shopOf(
    COLUMNS,
    { id: "visit", where: "kind = 'real'" },
    { holdout: "visit % 5 = 0", gap: "3d" },
  );
  const { visit: ids = [], baseline: recorded } = await readColumns((await shop.train()).predictions);
  const { values } = await scores(shop, days(30, 39), KNOWN);
  expect(ids.map((id) => values[Number(id) - 180])).toEqual(recorded);

  // Later rows know the holdout too.
  const real = days(0, 39).filter(({ kind }) => kind === "real");
  const next = await scores(shop, days(40, 40), KNOWN);
  expect(next.values.map((it) => it % 1e6)).toEqual(expected(days(40, 40), real, real).map((it) => it % 1e6));
});

test("says so where a score depends on the other rows, and there is no time to go by", async () => {
  const share = python(`
    from pyspark.sql import Window

    def usual(raw_data: DataFrame):
        return F.avg("price").over(Window.partitionBy("user"))`);
  const shop = new Shop({
    files: { "features/usual.py": share },
    dataset: { time: undefined },
    experiment: { features: ["price", "usual"] },
  });
  expect(codes(await shop.train())).toContain("depends-on-batch");
});

test("--refit learns from all rows, for as many rounds as the tested model", async () => {
  const encoded = python(`
    def by_user(raw_data: DataFrame):
        return featureloom.target_encode(raw_data, "user")`);
  const params = { n_estimators: 200, max_depth: 2, early_stopping_rounds: 3 };
  const shop = new Shop({
    files: { "features/by_user.py": encoded },
    experiment: {
      task: "regression",
      // Only the test period has such values.
      label: "if(visit >= 800, 1000, 0) + spent",
      features: ["price", "visit", "by_user"],
      model: { params },
      split: { where: "visit >= 800", holdout: "visit >= 1150" },
    },
  });
  shop.writeNewVisits();
  const latest = async () => {
    await shop.predict("new", "scores.csv", { overwrite: true });
    return Number(shop.lines("scores.csv").at(-1)?.[1]);
  };
  const described = ({ model }: { model: string }) => JSON.parse(readFileSync(`${model}/model.json`, "utf8"));

  const tested = await shop.train();
  expect(await latest()).toBeLessThan(120);
  const refitted = await shop.train({ refit: true });
  expect(await latest()).toBeGreaterThan(900);
  expect([tested.refit, refitted.refit]).toEqual([null, { rows: 1200 }]);
  expect([refitted.baseline, refitted.holdout]).toEqual([tested.baseline, tested.holdout]);
  expect(described(refitted).rounds).toEqual(described(tested).rounds);
  expect(described(tested).rounds["."].label).toBeLessThan(200);
});
