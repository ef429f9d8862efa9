import { existsSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { checkProject } from "../../../runner/operations/check.ts";
import { python, Sample } from "../sample.ts";
import { copySearchExample } from "./search-example.ts";

const MSRD = path.resolve("../shared/data/msrd");

test("the search example goes from its click log to a verdict on both recipes", async () => {
  const sample = new Sample();
  await copySearchExample(sample);
  expect(await checkProject((await sample.context()).project)).toEqual([]);
  for (const feature of ["page_age", "query_tokens"]) {
    const result = await sample.evaluate({ experiment: "relevance", add: [feature] });
    expect(result).toMatchObject({ verdict: "better", delta: { unit: "query" }, warnings: [] });
    expect(result.displayed?.["ndcg@10"]).toBeLessThan(result.candidate?.test["ndcg@10"] ?? 0);
  }
});

test.skipIf(!existsSync(MSRD))(
  "on the movie search judgments, if present, popularity and votes are better",
  async () => {
    const sample = new Sample({
      dataset: { path: `${MSRD}/judgments.tsv.gz` },
      datasets: { movies: { path: `${MSRD}/movies.jsonl.gz` } },
      experiment: {
        task: "ranking",
        label: "grade",
        hide: [],
        group: "query_id",
        split: { where: "cast(substr(query_id, 5) AS int) % 5 = 0" },
        features: ["movie.year", "movie.rating"],
        model: { params: { n_estimators: 100, max_depth: 6, learning_rate: 0.1 } },
      },
      files: {
        "features/f.py": python(`
        def movie(raw_data: DataFrame) -> DataFrame:
            key = F.col("id").cast("long").alias("doc_id")
            movies = featureloom.dataset("movies").select(key, "year", "rating", "popularity", "votes")
            return raw_data.join(movies, "doc_id", "left")
      `),
      },
    });
    const result = await sample.evaluate({ add: ["movie.popularity", "movie.votes"] });
    const { baseline, candidate, verdict } = result;
    expect(Math.abs((baseline.test["ndcg@10"] ?? 0) - 0.584)).toBeLessThan(0.01);
    expect(Math.abs((candidate?.test["ndcg@10"] ?? 0) - 0.695)).toBeLessThan(0.01);
    expect(verdict).toBe("better");
  },
);
