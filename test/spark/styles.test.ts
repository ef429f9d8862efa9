import { describe, expect, test } from "vitest";
import { dedent, problemOf, python, Sample } from "./sample.ts";

describe("extractors of both styles", () => {
  test("PySpark extractors return a Column, a dict or a frame", async () => {
    const sample = new Sample({
      datasets: { users: { path: "users.csv" } },
      files: {
        "users.csv": "user,age\nann,31\nbob,42\n",
        "features/deep/down.py": python(`
          def doubled(raw_data: DataFrame) -> Column:
              return F.col("price") * 2

          def pair(raw_data: DataFrame, features, auxiliaries, is_inference):
              return {"later": F.lit(is_inference), "a.b c": F.col("day")}

          def profile(raw_data: DataFrame) -> DataFrame:
              return raw_data.join(featureloom.dataset("users"), "user", "left")

          def per_year(raw_data: DataFrame, others) -> DataFrame:
              joined = raw_data.join(others["doubled"], "_row").join(others["profile.age"], "_row")
              return joined.select("_row", (F.col("doubled") + F.col("age")).alias("total"))
        `),
      },
    });
    expect(await sample.values("per_year", "pair", "profile", "doubled")).toEqual({
      doubled: [20, 40, 60, 80, 100, 120],
      later: [false, false, false, false, true, true],
      "a.b c": [1, 1, 2, 2, 3, 3],
      age: [31, 42, 31, null, 31, null],
      total: [51, 82, 91, null, 131, null],
    });
  });

  test("pandas extractors return a Series, a dict or a frame, and mix with PySpark ones", async () => {
    const sample = new Sample({
      experiment: { features: ["both", "ratio"] },
      files: {
        "features/mixed.py": python(`
          def both(raw_data):
              return {"cheap": raw_data["price"] < 25, "tomorrow": raw_data["day"] + 1}

          def ratio(raw_data, earlier):
              return raw_data["price"] * earlier["tomorrow"]

          def framed(raw_data):
              raw_data["price"] = 0
              raw_data["zero"] = raw_data["price"]
              return raw_data

          def from_pandas(raw_data: DataFrame, features) -> Column:
              return features["ratio"]["ratio"] + F.col("price")
        `),
      },
    });
    expect(await sample.values("framed", "both", "ratio", "from_pandas")).toEqual({
      zero: [0, 0, 0, 0, 0, 0],
      cheap: [true, true, false, false, false, false],
      tomorrow: [2, 2, 3, 3, 4, 4],
      ratio: [20, 40, 90, 120, 200, 240],
      from_pandas: [30, 60, 120, 160, 250, 300],
    });
  });

  test("recsys-2021 code runs as it is: Koalas, its two-column index and its source root", async () => {
    const row = (tweet: string, reader: string, time: number, like: string) =>
      ["1\t2\t3", "", tweet, "", "", "", "TopLevel", "en", time, "author", 5, 6, "false", 1]
        .concat([reader, time % 7, 8, "true", 2, "false", "", "", "", like])
        .join("\x01");
    const rows = [
      row("t2", "u1", 10, "11"),
      row("t1", "u2", 20, ""),
      row("t1", "u1", 30, ""),
      row("t3", "u1", 40, "41"),
    ];
    const sample = new Sample({
      top: { extractors: "src/preprocessor" },
      dataset: { path: "part-00000", format: "recsys2021" },
      experiment: { label: "like_timestamp IS NOT NULL", hide: [], split: { where: "tweet_timestamp > 25" } },
      files: {
        "part-00000": `${rows.join("\n")}\n`,
        "src/constants.py": 'SEPARATOR = "\\t"\n',
        "src/preprocessor/tweet/words.py": dedent(`
          import databricks.koalas as ks
          from constants import SEPARATOR

          def word_count(raw_data, features=None, auxiliary_dict=None, is_inference=False):
              assert isinstance(raw_data, ks.DataFrame)
              assert raw_data.index.names == ["tweet_id", "engaging_user_id"]
              def count(text) -> int:
                  return len(text.split(SEPARATOR))
              return raw_data["text_tokens"].apply(count)

          def through_spark(raw_data, features):
              index = ["tweet_id", "engaging_user_id"]
              frame = raw_data.to_spark(index_col=index).selectExpr(*index, "tweet_timestamp + 1 AS soon")
              return {"soon": frame.to_koalas(index_col=index)["soon"] + features["word_count"]}
        `),
      },
    });
    expect(await sample.values("through_spark")).toEqual({ soon: [14, 24, 34, 44] });
  });

  test("an unknown feature and a cycle are named at the line that reads them", async () => {
    const sample = new Sample({
      files: {
        "features/a.py": python(`
          def hen(raw_data: DataFrame, features):
              return features["egg"]
          def egg(raw_data: DataFrame, features):
              return features["hen"]
          def typo(raw_data: DataFrame, features):
              return features["eggg"]
        `),
      },
    });
    const cycle = await problemOf(sample.extract("hen"));
    expect(cycle).toMatchObject({ code: "cycle", file: "features/a.py", line: 6 });
    expect(cycle.message).toContain("hen → egg → hen");
    const unknown = await problemOf(sample.extract("typo"));
    expect(unknown).toMatchObject({ code: "unknown-feature", file: "features/a.py", line: 8 });
    expect(unknown.message).toContain('Did you mean "egg"?');
  });
});

describe("auxiliaries", () => {
  test("are built only when read, extended on test rows, and stored unchanged", async () => {
    const sample = new Sample({
      files: {
        "features/seen.py": python(`
          def seen(raw_data: DataFrame, auxiliary_train=None):
              visits = raw_data.select("user")
              if auxiliary_train is not None:
                  visits = visits.union(auxiliary_train["visits"])
              return {"visits": visits}

          def broken(raw_data, auxiliary_train=None):
              return {"other": 1 / 0}

          def visit_count(raw_data: DataFrame, features, auxiliaries):
              return raw_data.join(auxiliaries["visits"].groupBy("user").count(), "user", "left")

          def stored_count(raw_data, features, auxiliaries):
              return raw_data["day"] * 0 + len(auxiliaries["visits"])
        `),
      },
    });
    expect(await sample.values("visit_count")).toEqual({ count: [2, 1, 2, 1, 3, 1] });
    expect(await sample.values("stored_count")).toEqual({ stored_count: [4, 4, 4, 4, 6, 6] });
    expect(await sample.states()).toMatchObject({ seen: "fresh", broken: "new" });
    expect(await sample.computed("seen")).toEqual([]);
  });
});
