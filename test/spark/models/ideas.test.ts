import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Failure } from "../../../runner/base/errors.ts";
import type { RunEvent } from "../../../runner/contract/events.ts";
import { explain } from "../../../runner/operations/explain.ts";
import { suggest, writeSuggestion, type SuggestOptions } from "../../../runner/operations/suggest.ts";
import { listRuns } from "../../../runner/project/runs/records.ts";
import { runSentence } from "../../../runner/project/runs/report/findings.ts";
import { copySearchExample } from "../ranking/search-example.ts";
import { problemOf, readColumns, Sample, seededRandom } from "../sample.ts";
import { csv, FIRST_TEST_VISIT, Shop } from "./shop.ts";

const DAY = 86_400;

/** Simulated visits. People pay after a complaint less often, and at a deep discount more often. */
function complaining({ shuffledFrom = Infinity, experiment = {} } = {}) {
  const [random, coin] = [seededRandom(7), seededRandom(11)];
  const user = () => `u${Math.floor(random() * 40)}`;
  const calls = Array.from({ length: 500 }, () => ({ caller: user(), at: Math.floor(random() * 150 * DAY) }));
  const visits = Array.from({ length: 3000 }, (_, visit) => {
    const [who, at, list, discount] = [user(), (visit * DAY) / 20, 10 + 190 * random(), random() / 2];
    const isCross = calls.some((it) => it.caller === who && it.at < at && it.at >= at - 7 * DAY);
    const paid = random() < (isCross ? 0.05 : 0.45) + discount;
    const row = { user: who, at, list, price: list * (1 - discount), refund: Number(!paid) };
    return { ...row, paid: Number(visit >= shuffledFrom ? coin() < 0.5 : paid) };
  });
  const model = { params: { n_estimators: 20, max_depth: 3 } };
  return new Sample({
    dataset: { time: "at" },
    datasets: { calls: { path: "calls.csv", time: "at" } },
    experiment: { split: { where: `at >= ${120 * DAY}` }, features: ["list"], model, ...experiment },
    files: {
      "visits.csv": csv(visits, ["user", "at", "list", "price", "refund", "paid"]),
      "calls.csv": csv(calls, ["caller", "at"]),
      "features/price_per_list.py": "# Mine.\n",
      "features/list_per_price.py": "# Mine.\n",
    },
  });
}

async function suggested(sample: Sample, options: Partial<SuggestOptions> = {}) {
  return suggest(await sample.context(), { experiment: "buys", budget: "1h", max: 2, ...options });
}

test("what was planted is found from the training rows alone, written beside the user's files, and runs", async () => {
  const sample = complaining();
  const result = await suggested(sample, { write: true });
  const names = result.suggestions.map(({ name }) => name);
  expect(names).toEqual([
    expect.stringMatching(/^user_calls_(count|since_last)$/),
    expect.stringMatching(/_per_.*_2$/),
  ]);
  expect(result).toMatchObject({
    verdict: "better",
    leaks: [],
    candidate: { features: ["list", ...names] },
    audit: { features: names },
  });
  expect(result.links).toContainEqual({ dataset: "calls", on: { user: "caller" }, source: "values" });
  expect(result.screening).toMatchObject({
    exhausted: false,
    notes: [expect.stringContaining("`known_after`")],
  });
  expect(result.written.map((file) => readFileSync(sample.path(file), "utf8"))).toEqual(
    result.suggestions.map(({ code }) => code),
  );
  expect(readFileSync(sample.path("features/price_per_list.py"), "utf8")).toBe("# Mine.\n");

  const again = await sample.evaluate({ add: names });
  expect([again.delta, again.extractors.map(({ cached }) => cached)]).toEqual([result.delta, [true, true]]);
  const { project } = await sample.context();
  const changed = result.suggestions.map((it) => writeSuggestion(project, { ...it, code: "# Other.\n" }));
  expect((await Promise.all(changed.map(problemOf))).map(({ code }) => code)).toEqual(["exists", "exists"]);

  const blind = await suggested(complaining({ shuffledFrom: 2400 }));
  expect(blind.suggestions).toEqual(result.suggestions);
  expect(blind.verdict).not.toBe("better");
});

test("on shuffled labels nothing is found, and a budget that is gone says so", async () => {
  const sample = complaining({ shuffledFrom: 0 });
  sample.configure({
    datasets: {
      calls: { path: "calls.csv", time: "at" },
      gone: { path: "gone.csv" },
      odd: { path: "odd.csv", time: "when" },
    },
  });
  sample.write("odd.csv", "user,then\nu1,1\n");
  const result = await suggested(sample, { write: true });
  expect(result).toMatchObject({
    suggestions: [],
    written: [],
    candidate: null,
    screening: { exhausted: false },
  });
  expect(runSentence({ result })).toMatch(
    /Found nothing that helps beyond chance, among \d+ candidates on 2,400/,
  );
  expect(result.screening.notes.flatMap((it) => /^"(\w+)" was left out/.exec(it)?.[1] ?? [])).toEqual([
    "odd",
    "gone",
  ]);
  expect(runSentence({ result: await suggested(sample, { budget: "0.01s" }) })).toContain("The time ran out");
  expect(await problemOf(suggested(sample, { budget: "3" }))).toMatchObject({ exitCode: 2 });
});

test("a run that is stopped keeps what it has found, and `links` overrides what would be detected", async () => {
  const sample = complaining({ experiment: { links: [] } });
  const stop = new AbortController();
  const onEvent = (event: RunEvent) => void (event.type === "progress" && event.suggestion && stop.abort());
  const context = await sample.context({ signal: stop.signal, onEvent });
  const failure = await suggest(context, { experiment: "buys", budget: "1h", write: true }).catch(
    (it: Failure) => it,
  );
  const partial = {
    suggestions: [{ name: expect.stringContaining("_per_") }],
    written: [expect.any(String)],
  };
  expect(failure).toMatchObject({ exitCode: 130, partial });
  const [record] = await listRuns(context.project);
  expect(record).toMatchObject({ status: "cancelled", result: partial });
  expect(
    ["price_per_list", "list_per_price"].some((it) => existsSync(sample.path(`features/${it}_2.py`))),
  ).toBe(true);
});

test.each([
  { task: "regression", label: "spent", metric: "mae", model: { type: "lightgbm" } },
  { task: "multiclass", label: "floor(spent / 40)", per: "shop", weight: "1 + noise" },
  { label: { paid: "paid = 1", much: "spent > 50" }, group: "user", model: { type: "logistic" } },
])("both work for %j", async (keys) => {
  const shop = new Shop({ experiment: { features: ["noise"], hide: ["spent", "paid"], ...keys } });
  const { suggestions, verdict } = await suggested(shop, { max: 1 });
  expect([suggestions[0]?.code, verdict]).toEqual([expect.stringContaining('"price"'), "better"]);
  expect(suggestions[0]?.gain).toBeGreaterThan(0.05);
  const { segments, features, notes } = await explain(await shop.context(), { experiment: "buys" });
  expect(segments[0]?.where).toMatch(/^price [<>]/);
  expect([features[0]?.importance === null, notes.length > 0]).toEqual(
    Array(2).fill(keys.model?.type === "logistic"),
  );
});

test("both work for ranking", async () => {
  const sample = new Sample();
  await copySearchExample(sample);
  sample.write(
    "featureloom.yaml",
    readFileSync(sample.path("featureloom.yaml"), "utf8").replace("[text_score, popularity]", "[popularity]"),
  );
  const { suggestions, verdict } = await suggested(sample, { experiment: "relevance", max: 1 });
  expect([suggestions[0]?.code, verdict]).toEqual([expect.stringContaining('"text_scores"'), "better"]);
  const { gains, features } = await explain(await sample.context(), {
    experiment: "relevance",
    add: ["text_score"],
  });
  expect([gains.length > 0, features[0]?.column]).toEqual([true, expect.stringContaining("text")]);
});

test("explain finds a column that is not listed, with figures that the rows bear out, and no test row", async () => {
  const shop = new Shop({ experiment: { features: ["price"] } });
  const result = await explain(await shop.context(), { experiment: "buys" });
  const [segment] = result.segments;
  expect(result.segments.map(({ where }) => where)).toEqual([
    expect.stringMatching(/^shop = '(north|south)'$/),
  ]);
  const held = `visit >= 200 AND visit < ${FIRST_TEST_VISIT} AND ${segment?.where}`;
  const { size, rate } = await readColumns(
    result.source,
    `count_if(${held})::INT AS size, avg(paid) FILTER (${held}) AS rate`,
    "1",
  );
  expect([result.heldOut, segment?.rows, segment?.label]).toEqual([
    600,
    size?.[0],
    expect.closeTo(Number(rate?.[0]), 9),
  ]);

  const worst = await readColumns(
    result.worst.path,
    "visit, paid = _label AS agrees, abs(_label - _score) AS error",
    "error DESC, _row",
  );
  expect(Math.max(...(worst.visit as number[]))).toBeLessThan(FIRST_TEST_VISIT);
  expect(new Set(worst.agrees)).toEqual(new Set([true]));
  expect(result.worst.columns).toEqual(["_row", "_label", "_score", "price"]);
  expect(result.worst.first[0]?.[0]).toBe(String(worst.visit?.[0]));

  const [{ bins = [], overTime = [], shift = null } = {}] = result.features;
  expect([bins[0]?.contribution, bins.at(-1)?.contribution].map((it) => Math.sign(Number(it)))).toEqual([
    -1, 1,
  ]);
  expect([overTime[0]?.start, overTime.length]).toEqual(["1970-01-21", 8]);
  expect(shift).toBeLessThan(0.2);
});

test("explain says where a gain came from, and what drifts", async () => {
  const keys = { task: "regression", label: "IF(spent > 85, 100, 0)", features: ["visit"] };
  const { gains, features } = await explain(await new Shop({ experiment: keys }).context(), {
    experiment: "buys",
    add: ["price"],
  });
  expect(gains[0]).toMatchObject({ where: expect.stringMatching(/^price >= 0.[789]/) });
  expect(gains[0]?.share).toBeGreaterThan(0.4);
  expect(gains[0]?.score).toBeGreaterThan(2 * Number(gains[0]?.baselineScore));
  expect(features.find(({ column }) => column === "visit")?.shift).toBeGreaterThan(1);
});

test("explain goes on without a fold that has nothing to learn from", async () => {
  const shop = new Shop({ experiment: { label: "paid = 1 AND visit >= 200" } });
  const { heldOut, notes } = await explain(await shop.context(), { experiment: "buys" });
  expect([heldOut, notes]).toEqual([400, [expect.stringMatching(/^Fold 1 of 3 was left out/)]]);
});
