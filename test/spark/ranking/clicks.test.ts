import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { datasetColumns } from "../../../runner/operations/columns.ts";
import { problemOf, python, readColumns, Sample } from "../sample.ts";

const TREC = path.resolve("../shared/data/trec-session-2014");
const KEYS = { query: "q", visit: "visit", hits: "hits", clicked: "clicked" };
const LENIENT = { ...KEYS, min_visits: 1, min_hits: 1 };

function logged(searches: object[], clicks: object, dataset: object = {}): Sample {
  return new Sample({
    dataset: { path: "log.jsonl", clicks, ...dataset },
    experiment: { label: "label > 2", hide: [], split: { where: "hit_position > 2" } },
    files: {
      "log.jsonl": searches.map((search) => JSON.stringify(search)).join("\n"),
      "features/f.py": python("def one(raw_data: DataFrame):\n    return F.lit(1)"),
    },
  });
}

function search(q: string | null, visit: number, click: number, more: object = {}) {
  return { wiki: "en", q, visit, hits: [1, 2, 3, 4], clicked: [click], bot: false, ...more };
}

describe("labels from clicks", () => {
  test("spellings of a query share MjoLniR's relevances, apart from other wikis, rare queries and bots", async () => {
    const searches = [
      search("Red  fox", 1, 2),
      search(" red fox", 2, 1),
      search(" red fox", 3, 1),
      search("red fox", 4, 4, { bot: true }),
      search("red fox", 5, 4, { wiki: "de" }),
      ...[6, 7, 8].flatMap((visit) => [search(null, visit, 1), search("rare", 9, 1)]),
    ];
    const clicks = { ...LENIENT, per: "wiki", min_visits: 3, iterations: 1 };
    const sample = logged(searches, clicks, { where: "NOT bot" });
    const rows = await readColumns((await sample.extract("one")).source, "* EXCLUDE (_row, _label)");
    const relevances = [0.388782, 0.333967, 0.231952, 0.235233].map((it): unknown => expect.closeTo(it, 6));
    expect(rows).toMatchObject({
      norm_query: Array(8).fill("red fox"),
      hit_page_id: [1, 2, 3, 4, 1, 2, 3, 4],
      weight: [2, 2, 2, 2, 1, 1, 1, 1],
      relevance: [...relevances, ...relevances],
    });
    const described = await datasetColumns((await sample.context()).project, "visits");
    expect(described?.map(({ name }) => name)).toEqual(Object.keys(rows));

    expect(await sample.states()).toEqual({ one: "fresh" });
    sample.configure({ dataset: { path: "log.jsonl", clicks } });
    expect(await sample.states()).toEqual({ one: "stale" });
  });

  test("a sample keeps whole groups, of the user's normal form, near the target size", async () => {
    const searches = Array.from({ length: 80 }, (_, n) =>
      search(`${n % 40}${n < 40 ? "" : "s"}`, n, 1, { hits: ["a", "b", "c", "d"], clicked: ["b"] }),
    );
    const sample = logged(searches, { ...LENIENT, normalize: "rtrim('s', q)", sample: 80 });
    const rows = await readColumns((await sample.extract("one")).source);
    expect(rows.hit_page_id?.slice(0, 4)).toEqual(["a", "b", "c", "d"]);
    expect([rows.query?.length, new Set(rows.norm_query).size]).toEqual([80, 10]);
  });

  test.each([
    [{ clicked: "array(visit + 100)" }, "1 of 1 clicks are on ids that are not among"],
    [{ hits: "q" }, '`hits` holds "fox", which is not an array'],
    [{ hits: "visit" }, "`hits` is of type"],
    [{ visit: "session" }, "session"],
    [{ min_hits: 10 }, "10 hits (`min_hits`)"],
  ])("%o is refused at its line", async (keys, message) => {
    const problem = await problemOf(logged([search("fox", 1, 2)], { ...LENIENT, ...keys }).extract("one"));
    expect(problem).toMatchObject({ file: "featureloom.yaml", line: 5, exitCode: 2 });
    expect(problem.message).toContain(message);
  });

  test.skipIf(!existsSync(TREC))(
    "the TREC session log, if present, gives labels that agree with its judges",
    async () => {
      const columns = { visit: "long", q: "long", hits: "string", types: "string", clicked: "string" };
      const dataset = { path: `${TREC}/{train,valid,test}.tsv`, header: false, columns };
      const sample = logged([], { ...KEYS, min_visits: 1 }, dataset);
      const {
        query = [],
        hit_page_id = [],
        relevance = [],
      } = await readColumns((await sample.extract("one")).source);
      const found = new Map(
        query.map((q, n) => [`${String(q)} ${String(hit_page_id[n])}`, Number(relevance[n])]),
      );
      const judged = readFileSync(`${TREC}/labels.tsv`, "utf8")
        .trim()
        .split("\n")
        .flatMap((line) => {
          const [, q, hits, , , grades] = line.split("\t").map((field) => JSON.parse(field) as number[]);
          return (hits ?? []).map((hit, n) => ({
            relevance: found.get(`${String(q)} ${hit}`),
            isGood: (grades?.[n] ?? 0) > 0,
          }));
        });
      const shareAbovePrior = (isGood: boolean) => {
        const values = judged.flatMap((it) => (it.isGood === isGood && it.relevance ? [it.relevance] : []));
        return values.filter((value) => value > 0.25).length / values.length;
      };
      expect(shareAbovePrior(true)).toBeGreaterThan(1.5 * shareAbovePrior(false));
    },
  );
});
