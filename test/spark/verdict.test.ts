import { rmSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { evaluate } from "../../runner/operations/evaluate.ts";
import { listExtractors } from "../../runner/operations/list.ts";
import { problemOf, python, readColumns, Sample, seededRandom } from "./sample.ts";

/** 2,000 visits over 100 days, where only the price says who pays. */
function pricedVisits(): Sample {
  const random = seededRandom(11);
  const rows = Array.from({ length: 2000 }, (_, n) => {
    const price = random();
    return `u${n % 50},${Math.floor(n / 20) * 86_400},${price},${Number(random() < price)},${random()}`;
  });
  return new Sample({
    dataset: { time: "at" },
    experiment: {
      hide: [],
      split: { fraction: 0.4 },
      features: ["noise"],
      model: { params: { n_estimators: 5 } },
    },
    files: {
      "visits.csv": ["user,at,price,paid,noise", ...rows].join("\n"),
      "features/f.py": python('def cost(raw_data: DataFrame):\n    return F.col("price") * 2'),
    },
  });
}

describe("evaluate", () => {
  test("a verdict comes with its predictions, is listed, and stands once the feature is adopted", async () => {
    const sample = pricedVisits();
    const added = await sample.evaluate({ add: ["cost"] });
    expect(added).toMatchObject({
      verdict: "better",
      rows: { train: 1200, test: 800 },
      baseline: { features: ["noise"] },
      candidate: { features: ["noise", "cost"] },
      // The same 50 users come back, never twice on a day.
      delta: { unit: "group", units: 50, periods: 40 },
    });
    const predictions = await readColumns(added.predictions);
    expect(Object.keys(predictions)).toEqual(["_row", "label", "baseline", "candidate"]);
    expect(predictions._row).toEqual(Array.from({ length: 800 }, (_, n) => 1200 + n));
    const [listed] = await listExtractors((await sample.context()).project);
    expect(listed).toMatchObject({ state: "fresh", lastVerdict: { verdict: "better", run: added.run } });

    sample.configure({
      experiment: { ...(await sample.context()).project.experiments.buys, features: ["noise", "cost"] },
    });
    expect((await sample.evaluate({ add: ["cost"] })).delta).toEqual(added.delta);
    expect(await sample.evaluate()).toMatchObject({ candidate: null, delta: null, verdict: null });
    expect(await problemOf(sample.evaluate({ add: ["prize"] }))).toMatchObject({
      code: "usage",
      exitCode: 2,
    });
  });

  test("with nothing changed Spark is not asked, and after an edit it is", async () => {
    const sample = pricedVisits();
    const first = await sample.evaluate({ add: ["cost"] });
    let asked = 0;
    const again = async () =>
      evaluate(await sample.context({ onStarted: () => asked++ }), { experiment: "buys", add: ["cost"] });
    expect(await again()).toMatchObject({ delta: first.delta, extractors: [{ name: "cost", cached: true }] });
    expect(asked).toBe(0);
    sample.write("features/f.py", python('def cost(raw_data: DataFrame):\n    return F.col("noise")'));
    expect((await listExtractors((await sample.context()).project))[0]).toMatchObject({ lastVerdict: null });
    expect(await again()).toMatchObject({ verdict: "unclear", extractors: [{ cached: false }] });
    expect(asked).toBe(1);
  });

  test("a verdict is listed only while all that it depends on stands, and for its own experiment", async () => {
    const sample = pricedVisits();
    const base = (code: string) => python(`def base(raw_data: DataFrame):\n    return ${code}`);
    sample.write("features/base.py", base('F.col("noise")'));
    sample.write("features/unused.py", "");
    const buys = { ...(await sample.context()).project.experiments.buys, features: ["base"] };
    sample.configure({ experiment: buys, experiments: { other: buys } });
    const listed = async (chosen?: string) =>
      (await listExtractors((await sample.context()).project, () => chosen)).find(
        ({ name }) => name === "cost",
      );
    const { run } = await sample.evaluate({ add: ["cost"] });
    const current = { lastVerdict: { run, experiment: "buys", state: "fresh" }, outdatedVerdict: null };
    const outdated = { lastVerdict: null, outdatedVerdict: { run, experiment: "buys" } };
    expect(await listed()).toMatchObject(current);
    expect(await listed("other")).toMatchObject({ lastVerdict: null, outdatedVerdict: null });

    for (const change of [
      { features: ["base", "price"] },
      { model: { params: { n_estimators: 6 } } },
      { model: { type: "custom", class: "gone.py" } },
      { metric: "logloss" },
      { min_effect: 0.5 },
      { split: { fraction: 0.3 } },
      { seed: 5 },
    ]) {
      sample.configure({ experiment: { ...buys, ...change } });
      expect(await listed(), JSON.stringify(change)).toMatchObject(outdated);
    }
    sample.configure({ experiment: { ...buys, features: ["base", "cost"] } });
    sample.write("features/unused.py", "# edited");
    expect(await listed()).toMatchObject(current);
    sample.configure({ experiment: buys });
    sample.write("features/base.py", base('F.col("price")'));
    expect(await listed()).toMatchObject({ state: "fresh", ...outdated });
    sample.write("features/base.py", base('F.col("noise")'));

    await sample.evaluate({ add: ["cost"], zero: ["base"] });
    const context = await sample.context();
    await evaluate(
      { ...context, project: { ...context.project, sample: 0.5 } },
      { experiment: "buys", add: ["cost"] },
    );
    expect(await listed()).toMatchObject(current);
    sample.write("visits.csv", "user,at,price,paid,noise\n");
    expect(await listed()).toMatchObject(outdated);
    rmSync(sample.path(`.featureloom/runs/${run}`), { recursive: true });
    expect(await listed()).toMatchObject({ lastVerdict: null, outdatedVerdict: null });
  });
});
