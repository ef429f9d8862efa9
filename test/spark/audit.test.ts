import { describe, expect, test } from "vitest";
import { audit } from "../../runner/operations/audit.ts";
import { train } from "../../runner/operations/train.ts";
import { python, Sample, seededRandom, type SampleOptions } from "./sample.ts";

const DAYS = 12;
const USERS = 20;

const date = (day: number) => `2024-03-${String(day).padStart(2, "0")}`;
const SPLIT = { split: { where: `time >= '${date(8)}'` } };

/** Simulated: each user visits at noon, and on the days when they pay they order that evening. */
function shop(code: string, { datasets }: SampleOptions = {}): Sample {
  const random = seededRandom(3);
  const [visits, orders] = [["user,time,price,paid,refund"], ["user,time,amount"]];
  for (let day = 1; day <= DAYS; day++) {
    for (let user = 0; user < USERS; user++) {
      const paid = Number(random() < 0.5);
      visits.push(`u${user},${date(day)} 12:00:00,${Math.floor(random() * 90)},${paid},0`);
      if (paid) orders.push(`u${user},${date(day)} 20:00:00,${day}.5`);
    }
  }
  const files = { "visits.csv": visits.join("\n"), "orders.csv": orders.join("\n") };
  return new Sample({
    files: { ...files, "features/shop.py": python(code) },
    dataset: { time: "time" },
    datasets: { orders: { path: "orders.csv", time: "time" }, ...datasets },
    experiment: { ...SPLIT, features: ["price"] },
  });
}

const audited = async (sample: Sample, ...add: string[]) =>
  audit(await sample.context(), { experiment: "buys", add });

const codes = (found: { feature: string | null; code: string }[]) =>
  found.map(({ feature, code }) => `${feature} ${code}`);

const ORDERS_TODAY = `
  def orders_today(raw_data: DataFrame):
      orders = featureloom.dataset("orders")
      daily = orders.groupBy("user", F.to_date("time").alias("day")).count()
      rows = raw_data.withColumn("day", F.to_date("time")).join(daily, ["user", "day"], "left")
      return rows.select("_row", F.coalesce("count", F.lit(0)).alias("orders_today"))
`;

describe("the future", () => {
  test("a leak that would win is not better, and its evidence names a real row", async () => {
    const sample = shop(ORDERS_TODAY);
    const { verdict, delta, leaks, audit: found } = await sample.evaluate({ add: ["orders_today"] });
    expect(delta?.low).toBeGreaterThan(0.1);
    expect(verdict).toBe("unclear");
    expect(found.features).toEqual(["orders_today"]);
    expect(leaks).toMatchObject([
      { feature: "orders_today", code: "future-leak", dataset: "orders", file: "features/shop.py", line: 4 },
    ]);
    const message = leaks[0]?.message ?? "";
    expect(message).toMatch(
      /it is 1, but 0 from what was known then. There it looks between 6 hours and 1 day/,
    );
    const [, day, row] = /row of 2024-03-(\d\d) 12:00 UTC \(_row (\d+)\)/.exec(message) ?? [];
    expect(Math.floor(Number(row) / USERS) + 1).toBe(Number(day));
    expect((await sample.values("orders_today")).orders_today?.[Number(row)]).toBe(1);

    const progress: string[] = [];
    const context = await sample.context({
      onEvent: (it) => it.type === "progress" && progress.push(it.message),
    });
    expect((await audit(context, { experiment: "buys", add: ["orders_today"] })).leaks).toEqual(leaks);
    expect(progress).not.toContain("Auditing orders_today");

    sample.configure({ experiment: { ...SPLIT, features: ["orders_today"] } });
    expect((await train(await sample.context(), { experiment: "buys" })).leaks).toEqual(leaks);
  });

  test("`known_ahead` and `accept` cover a schedule, and what reads it", async () => {
    const sample = shop(`${ORDERS_TODAY}
  def orders_any(raw_data: DataFrame, features):
      return features["orders_today"]["orders_today"] > 0
`);
    const found = () => audited(sample, "orders_today", "orders_any");
    expect((await found()).leaks.map(({ feature, dataset, line }) => [feature, dataset, line])).toEqual([
      ["orders_today", "orders", 4],
      ["orders_any", "orders", 10],
    ]);

    sample.configure({ experiment: { ...SPLIT, accept: { orders_today: "Orders are standing orders." } } });
    const accepted = await found();
    expect(accepted.leaks).toEqual([]);
    expect(accepted.audit.notes).toContainEqual({
      feature: "orders_today",
      code: "accepted",
      message: expect.stringContaining("Orders are standing orders.") as string,
    });

    const ahead = (known_ahead: string) => ({ orders: { path: "orders.csv", time: "time", known_ahead } });
    sample.configure({ experiment: SPLIT, datasets: ahead("8h") });
    expect((await audited(sample, "orders_today")).leaks).toEqual([]);
    sample.configure({ datasets: ahead("7h") });
    expect(codes((await audited(sample, "orders_today")).leaks)).toEqual(["orders_today future-leak"]);
  });

  test("an event counts from its `known_after`, which `history` keeps to and a plain join does not", async () => {
    const code = `
      def by_helper(raw_data: DataFrame):
          return featureloom.history(raw_data, events="orders", by="user", of="amount", stats="sum")

      def by_hand(raw_data: DataFrame):
          return featureloom.lookup_as_of(raw_data, featureloom.dataset("orders"), on="user")
    `;
    const sample = shop(code, {
      datasets: { orders: { path: "orders.csv", time: "time", known_after: "1d" } },
    });
    const { leaks, audit: found } = await audited(sample, "by_helper", "by_hand");
    expect(codes(leaks)).toEqual(["by_hand future-leak"]);
    expect(leaks[0]?.message).toContain("`known_after`, 1d");
    expect(found.notes).toEqual([]);
  });

  test("scrambling shows what taking away cannot, through an auxiliary", async () => {
    const sample = shop(`
      def tips(raw_data: DataFrame, auxiliary_train=None):
          return {"tips": featureloom.dataset("orders").agg(F.max(F.col("tip")).alias("tip"))}

      def best_tip(raw_data: DataFrame, auxiliaries):
          return raw_data.crossJoin(auxiliaries["tips"])
    `);
    sample.write("orders.csv", `time,tip\n${date(1)},9\n${date(2)},1\n${date(13)},2\n`);
    const { leaks } = await audited(sample, "best_tip");
    expect(codes(leaks)).toEqual(["best_tip future-leak"]);
    expect(leaks[0]?.message).toContain("tip is 9, but 11 if what came later is scrambled");
    expect(leaks[0]?.message).toContain('reads "orders" too early, by way of tips.');
  });

  test("the rows are a dataset too, in the pandas style as well, and a matrix leaks by what it reads", async () => {
    const sample = shop(`
      def centred(raw_data):
          return raw_data["price"] - raw_data["price"].mean()

      def centred_by_training(raw_data: DataFrame):
          return F.col("price") - featureloom.training_data().agg(F.avg("price")).first()[0]
    `);
    const bins = { extract: "centred", transform: "bins", nbins: 2 };
    sample.configure({ top: { matrices: { binned: { dataset: "visits", features: { bins } } } } });
    const { leaks } = await audited(sample, "binned", "centred_by_training");
    expect(leaks).toMatchObject([{ feature: "centred", code: "future-leak", dataset: "visits", line: 3 }]);
    sample.configure({ experiment: { ...SPLIT, accept: { binned: "Prices are fixed for the season." } } });
    expect((await audited(sample, "binned")).leaks).toEqual([]);
  });
});

test("a row's own outcome is found, in a mean or a column, and not in an encoding out of fold", async () => {
  const sample = shop(`
    def user_mean(raw_data: DataFrame):
        means = featureloom.training_data().groupBy("user").agg(F.avg("paid").alias("user_mean"))
        return raw_data.join(means, "user", "left")

    def out_of_fold(raw_data: DataFrame):
        return featureloom.target_encode(raw_data, by="user", smoothing=1)

    def overall(raw_data: DataFrame):
        return F.lit(featureloom.training_data().agg(F.avg("paid")).first()[0])

    def pays_next(raw_data: DataFrame):
        return F.expr("lead(paid) OVER (PARTITION BY user ORDER BY time)")
  `);
  const { leaks } = await audited(sample, "refund", "user_mean", "out_of_fold", "overall", "pays_next");
  expect(codes(leaks)).toEqual(["refund own-label", "user_mean own-label", "pays_next future-leak"]);
  // Each user has seven training rows.
  const [, before, after] = /it is ([\d.]+), but ([\d.]+) if/.exec(leaks[1]?.message ?? "") ?? [];
  expect(Math.abs(Number(before) - Number(after))).toBeCloseTo(1 / 7, 5);
});

test("what cannot be checked is said, and a plain expression is not run again", async () => {
  const code = `
    def doubled(raw_data: DataFrame):
        return F.col("price") * 2

    def unseeded(raw_data: DataFrame):
        return F.rand()

    def seeded(raw_data: DataFrame):
        return F.rand(1) + F.expr("0 * count(*) OVER (PARTITION BY user)")

    def crowd(raw_data: DataFrame):
        return F.expr("count(*) OVER (PARTITION BY time)")

    def ever(raw_data: DataFrame):
        return raw_data.join(featureloom.dataset("untimed").groupBy("user").count(), "user", "left")

    def fussy(raw_data: DataFrame):
        assert raw_data.count() >= 100, "too few rows"
        return F.lit(1)
  `;
  const sample = shop(code, { datasets: { untimed: { path: "orders.csv" } } });
  const progress: string[] = [];
  const context = await sample.context({
    onEvent: (it) => it.type === "progress" && progress.push(it.message),
  });
  const add = ["doubled", "unseeded", "seeded", "crowd", "ever", "fussy"];
  const { leaks, audit: found } = await audit(context, { experiment: "buys", add });
  expect(codes(leaks)).toEqual(["unseeded unstable"]);
  expect(codes(found.notes)).toEqual([
    "seeded unchecked",
    "crowd same-time",
    "ever unchecked",
    "fussy unchecked",
  ]);
  expect(found.notes[3]?.message).toContain("too few rows");
  expect(progress).toContain("Auditing crowd");
  expect(progress).not.toContain("Auditing doubled");

  sample.configure({ dataset: {} });
  const untimed = await audited(sample, "unseeded", "crowd");
  expect(codes(untimed.leaks)).toEqual(["unseeded unstable"]);
  expect(codes(untimed.audit.notes)).toEqual(["null unchecked"]);
});

test("large data is probed on a span of time, or on whole groups", async () => {
  const sample = shop(`
    def visits_ever(raw_data: DataFrame):
        return F.expr("count(*) OVER (PARTITION BY user)")

    def visits_so_far(raw_data: DataFrame):
        return F.expr("count(*) OVER (PARTITION BY user ORDER BY time)")
  `);
  const visit = (n: number) => `${n % 6000},${date(7 + Math.floor(n / 6000))},1,${n % 2},0`;
  const visits = Array.from({ length: 6000 * 21 }, (_, n) => visit(n));
  sample.write("visits.csv", ["user,time,price,paid,refund", ...visits].join("\n"));
  for (const [group, sampled] of [
    [[], /the first 17 days of the test rows/],
    [["user"], /83.3% of the values of user/],
  ] as const) {
    sample.configure({ experiment: { ...SPLIT, group } });
    const { leaks, audit: found } = await audited(sample, "visits_ever", "visits_so_far");
    expect(codes(leaks)).toEqual(["visits_ever future-leak"]);
    expect(leaks[0]?.message).toContain("In a sample");
    expect(found.notes.find(({ code }) => code === "sampled")?.message).toMatch(sampled);
  }
});
