"""The flights example without Featureloom: the baselines of the benchmark.

by_hand.py script DATA    one PySpark script from the CSV files to both scores, as people rerun it after an edit
by_hand.py serve DATA     stays warm, and answers each task on standard input with its time in seconds
"""

import sys
import tempfile
import time
from functools import cache

from pyspark.sql import SparkSession, Window
from pyspark.sql import functions as F

LISTED = ["hour", "distance", "weekday", "airport_load"]
ADDED = ["precip", "visib", "wind_speed"]
PARAMS = {"n_estimators": 100, "max_depth": 6, "learning_rate": 0.1}

mode, data = sys.argv[1:]
settings = {
    "spark.driver.memory": "4g",
    "spark.sql.shuffle.partitions": 4,
    "spark.sql.session.timeZone": "UTC",
}
spark = SparkSession.builder.config(map=settings | {"spark.ui.showConsoleProgress": False}).getOrCreate()
scratch = tempfile.TemporaryDirectory()


def read(name):
    return spark.read.options(header=True, inferSchema=True, nullValue="NA").csv(f"{data}/{name}.csv")


def arrivals():
    return read("flights").where(F.col("arr_delay").isNotNull())


def table():
    hour = ["origin", "time_hour"]
    added = {
        "label": (F.col("arr_delay") > 15).cast("int"),
        "weekday": F.dayofweek("time_hour"),
        "airport_load": F.count("*").over(Window.partitionBy(*hour)),
    }
    return arrivals().join(read("weather").select(*hour, *ADDED), hour, "left").withColumns(added)


def script():
    from pyspark.ml import Pipeline
    from pyspark.ml.evaluation import BinaryClassificationEvaluator
    from pyspark.ml.feature import VectorAssembler
    from xgboost.spark import SparkXGBClassifier

    rows, is_test = table().cache(), F.col("month") >= 10
    for features in (LISTED, LISTED + ADDED):
        vector = VectorAssembler(inputCols=features, outputCol="features", handleInvalid="keep")
        model = Pipeline(stages=[vector, SparkXGBClassifier(**PARAMS)]).fit(rows.where(~is_test))
        print(BinaryClassificationEvaluator(numBins=0).evaluate(model.transform(rows.where(is_test))))


@cache
def in_memory():
    return table().select("month", "day", "minute", "label", *LISTED, *ADDED).toPandas()


@cache
def as_parquet():
    arrivals().withColumn("id", F.monotonically_increasing_id()).write.parquet(f"{scratch.name}/flights")
    return spark.read.parquet(f"{scratch.name}/flights")


def write(frame):
    frame.write.parquet(f"{scratch.name}/out", mode="overwrite")


def fit(_):
    from xgboost import XGBClassifier

    train, test = in_memory().query("month < 10"), in_memory().query("month >= 10")
    XGBClassifier(**PARAMS).fit(train[LISTED + ADDED], train["label"]).predict_proba(test[LISTED + ADDED])


def fits(count):
    from xgboost import XGBClassifier

    train, test = in_memory().query("month < 10"), in_memory().query("month >= 10")
    for number in range(1, count + 1):
        known, new = (it[LISTED].assign(mix=it["minute"] * number + it["day"]) for it in (train, test))
        XGBClassifier(**PARAMS).fit(known, train["label"]).predict_proba(new)


def column(number):
    write(as_parquet().select("id", (F.dayofweek("time_hour") + number).alias("weekday")))


def columns(count):
    write(
        arrivals().select(*((F.col("distance") * n + F.col("hour")).alias(f"mix{n}") for n in range(count)))
    )


if mode == "script":
    script()
else:
    for line in sys.stdin:
        task, number = line.split()
        started = time.perf_counter()
        {"fit": fit, "fits": fits, "column": column, "columns": columns}[task](int(number))
        print(time.perf_counter() - started, flush=True)
