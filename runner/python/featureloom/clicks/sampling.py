"""Samples whole query groups, so that frequent and rare queries keep their shares."""

from pyspark.sql import DataFrame, Window
from pyspark.sql import functions as F


def sample_groups(judged: DataFrame, rows: int, seed: int) -> DataFrame:
    """About this many rows for each value of `per`. Groups are lined up by visits, and taken at even steps."""
    groups = judged.groupBy("per", "norm_query_id", "visits").count()
    market = Window.partitionBy("per")
    share = F.least(F.lit(1.0), rows / F.sum("count").over(market))
    place = F.row_number().over(market.orderBy("visits", F.xxhash64(F.lit(seed), "norm_query_id")))
    is_taken = F.floor(place * share + 0.5) > F.floor((place - 1) * share + 0.5)
    taken = groups.withColumn("is_taken", is_taken).where("is_taken").select("norm_query_id")
    return judged.join(taken, "norm_query_id", "left_semi")
