import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { python } from "../sample.ts";
import { Shop } from "./shop.ts";

const VECTORS = python(`
  from pyspark.ml.feature import VectorAssembler
  from pyspark.ml.linalg import Vectors, VectorUDT

  def pack(raw_data: DataFrame):
      return VectorAssembler(inputCols=["noise", "price"], outputCol="pack").transform(raw_data)

  def wide(raw_data: DataFrame):
      vector = F.udf(lambda shop: Vectors.sparse(5000, {4321: 1.0}) if shop == "north" else None, VectorUDT(), useArrow=False)
      return raw_data.select("_row", vector("shop").alias("wide"))
`);

test("a vector's slots can be listed, dropped and zeroed by name, and a long one stays sparse", async () => {
  const shop = new Shop({ files: { "features/f.py": VECTORS }, experiment: { features: ["pack"] } });
  const dropped = await shop.evaluate({ drop: ["pack.price"] });
  expect(dropped).toMatchObject({
    verdict: "worse",
    candidate: { features: ["pack"], without: ["pack.price"] },
  });
  const zeroed = await shop.train({ zero: ["price"] });
  expect(zeroed.baseline.test).toEqual(dropped.candidate?.test);
  const saved = JSON.parse(readFileSync(path.join(zeroed.model, "label.xgboost.json"), "utf8"));
  expect(saved.learner.feature_names).toEqual(["noise", "price"]);
  expect((await shop.set({ features: ["pack.noise"] }).evaluate()).baseline.test).toEqual(
    dropped.candidate?.test,
  );

  const plain = await shop.set({ features: ["shop", "zip"] }).evaluate();
  for (const workers of [1, 2]) {
    const model = { params: { n_estimators: 8, max_depth: 2 }, workers };
    const sparse = await shop.set({ features: ["wide", "zip"], model }).evaluate();
    expect(sparse.baseline.test.logloss).toBeCloseTo(plain.baseline.test.logloss ?? NaN, 5);
    expect(sparse.charts?.baseline.importance[0]?.name).toBe("wide_4321");
  }
});
