from pyspark.sql import Column, DataFrame, Window
from pyspark.sql import functions as F
from range_join import joined

import featureloom


def lines_before(raw_data: DataFrame):
    return joined(raw_data, "lines", "sold < time", lines_before="count(sold)")


def spent_in_28_days(raw_data: DataFrame):
    condition = "sold < time AND sold >= time - INTERVAL 28 DAYS"
    return joined(raw_data, "lines", condition, spent="sum(quantity * price)", spread="stddev(price)")


def spent_last_month(raw_data: DataFrame):
    condition = "trunc(sold, 'month') = add_months(trunc(time, 'month'), -1)"
    return joined(raw_data, "lines", condition, spent_last_month="sum(quantity * price)")


def once_it_is_booked(raw_data: DataFrame):
    return joined(raw_data, "booked", "sold + INTERVAL 3 DAYS <= time", lines_booked="count(sold)")


def customer_age(raw_data: DataFrame):
    """No time condition, but a customer has a row only after their first line."""
    first = featureloom.dataset("lines").groupBy("customer").agg(F.min("time").alias("first"))
    return raw_data.join(first, "customer", "left").select("_row", F.datediff("time", "first").alias("age"))


def purchases(raw_data: DataFrame):
    stats = ["count", "sum", "std", "distinct", "last", "since_last", "since_first"]
    return featureloom.history(
        raw_data,
        events="booked",
        by="customer",
        of="quantity * price",
        where="quantity > 0",
        stats=stats,
        windows=["28d", "all"],
        name="bought",
    )


def weeks_so_far(raw_data: DataFrame):
    return featureloom.history(raw_data, by="customer", name="weeks")


def earlier_rate(raw_data: DataFrame):
    return featureloom.history(raw_data, by="customer", of="label", known_after="28d", name="earlier")


def country_encoded(raw_data: DataFrame):
    return featureloom.target_encode(raw_data, by="country")


def country_size(raw_data: DataFrame) -> Column:
    return F.count("*").over(Window.partitionBy("country", "time"))


def seeded_noise(raw_data: DataFrame) -> Column:
    return F.rand(7)
