import { mkdir, writeFile } from "node:fs/promises";
import path from "node:path";

const PROJECT_FILE = `version: 1
datasets:
  visits:
    path: data/visits.csv
    time: seen_at
experiments:
  orders:
    dataset: visits
    label: ordered = 1
    features: [pages]
    model: {type: xgboost, params: {n_estimators: 20, max_depth: 2}}
`;

export const DISCOUNT = `from pyspark.sql import Column, DataFrame, functions as F


def discount(raw_data: DataFrame) -> Column:
    return 1 - F.col("price") / F.col("list_price")
`;

/** Simulated visits to a shop: the deeper the discount, the likelier an order. */
function visits() {
  let state = 1;
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const rows = Array.from({ length: 3000 }, (_, index) => {
    const [listPrice, discount, pages] = [
      10 + Math.floor(random() * 190),
      random() / 2,
      Math.ceil(random() * 9),
    ];
    const seenAt = new Date(Date.UTC(2024, 0, 1) + index * 5_400_000).toISOString();
    const ordered = Number(random() < 1.4 * discount + pages / 40);
    return [seenAt, pages, listPrice, (listPrice * (1 - discount)).toFixed(2), ordered].join(",");
  });
  return ["seen_at,pages,list_price,price,ordered", ...rows, ""].join("\n");
}

export async function writeFiles(folder: string, files: Record<string, string>) {
  for (const [name, text] of Object.entries(files)) {
    await mkdir(path.dirname(path.join(folder, name)), { recursive: true });
    await writeFile(path.join(folder, name), text);
  }
}

export function writeShopProject(folder: string) {
  return writeFiles(folder, {
    "featureloom.yaml": PROJECT_FILE,
    "data/visits.csv": visits(),
    "features/discount.py": DISCOUNT,
  });
}
