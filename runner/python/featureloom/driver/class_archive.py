"""Makes Java load the classes that most runs need, and waits while it archives them."""

import sys

from pyspark.sql import SparkSession
from pyspark.sql import functions as F

from featureloom.driver.rehearsal import rehearse
from featureloom.jvm.process import jvm_process

if __name__ == "__main__":
    settings = {"spark.sql.shuffle.partitions": "2", "spark.authenticate": "true", "spark.ui.port": "0"}
    spark = SparkSession.builder.master("local[2]").config(map=dict(settings)).getOrCreate()
    rehearse(is_wanted=lambda: False)
    rows = spark.range(4).withColumn("at", F.timestamp_seconds("id"))
    rows.groupBy(F.udf(str)("id")).agg(F.avg("id"), F.count_distinct(F.hour("at"))).orderBy(
        "avg(id)"
    ).collect()
    rows.join(rows.hint("merge"), "id", "left").select(F.xxhash64("id")).collect()
    spark.stop()
    if (jvm := jvm_process()) and jvm.stdin:
        jvm.stdin.close()
        sys.exit(jvm.wait())
