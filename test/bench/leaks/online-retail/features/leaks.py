from pyspark.sql import Column, DataFrame, Window
from pyspark.sql import functions as F
from range_join import joined

import featureloom


def lines_ever(raw_data: DataFrame):
    counts = featureloom.dataset("lines").groupBy("customer").agg(F.count("*").alias("lines_ever"))
    return raw_data.join(counts, "customer", "left")


def lines_a_day_off(raw_data: DataFrame):
    condition = "to_date(sold) BETWEEN date_sub(time, 28) AND to_date(time)"
    return joined(raw_data, "lines", condition, lines_a_day_off="count(sold)")


def days_since_last_purchase(raw_data: DataFrame):
    last = featureloom.dataset("lines").groupBy("customer").agg(F.max("time").alias("last"))
    return raw_data.join(last, "customer", "left").select(
        "_row", F.datediff("time", "last").alias("days_since")
    )


def spent_this_month(raw_data: DataFrame):
    return joined(
        raw_data, "lines", "trunc(sold, 'month') = trunc(time, 'month')", spent="sum(quantity * price)"
    )


def ever_returned(raw_data: DataFrame):
    returned = featureloom.dataset("lines").where("quantity < 0").select("customer").distinct()
    return raw_data.join(returned.withColumn("ever_returned", F.lit(True)), "customer", "left")


def before_it_is_booked(raw_data: DataFrame):
    return joined(raw_data, "booked", "sold < time", lines_unbooked="count(sold)")


def usual_product(raw_data: DataFrame):
    usual = featureloom.dataset("lines").groupBy("customer").agg(F.max("product").alias("usual_product"))
    return featureloom.lookup(raw_data, usual, on="customer")


def weeks_on_file(raw_data: DataFrame) -> Column:
    return F.count("*").over(Window.partitionBy("customer"))


def customer_rate(raw_data: DataFrame):
    rate = F.avg(F.col("bought").cast("double")).alias("customer_rate")
    return raw_data.join(featureloom.training_data().groupBy("customer").agg(rate), "customer", "left")


def rate_so_far_with_own(raw_data: DataFrame) -> Column:
    return F.avg(F.col("bought").cast("double")).over(Window.partitionBy("customer").orderBy("time"))


def noise(raw_data: DataFrame) -> Column:
    return F.rand()
