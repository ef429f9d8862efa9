"""Leaks that no probe can show."""

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

import featureloom


def departed_late(raw_data: DataFrame) -> Column:
    """Nothing says that this column of the row itself is known only later."""
    return F.col("dep_delay") > 15


def plane_left_one_out(raw_data: DataFrame, is_inference):
    """The row's outcome is not in its value, but can be told from how that differs from its neighbours'."""
    late = (F.col("arr_delay") > 15).cast("double")
    totals = (
        featureloom.training_data().groupBy("tailnum").agg(F.sum(late).alias("sum"), F.count("*").alias("n"))
    )
    own, one = (F.lit(0), 0) if is_inference else (late, 1)
    rate = F.try_divide(F.col("sum") - own, F.col("n") - one).alias("plane_left_one_out")
    return raw_data.join(totals, "tailnum", "left").select("_row", rate)
