import random

import pandas as pd
from pyspark.sql import Column, DataFrame, Window
from pyspark.sql import functions as F

import featureloom

DAY = ["origin", "month", "day"]
HOURS = F.unix_timestamp("time_hour") / 3600
LATE = (F.col("arr_delay") > 15).cast("double")


def day_rain(raw_data: DataFrame):
    daily = featureloom.dataset("weather").groupBy(*DAY).agg(F.sum("precip").alias("day_rain"))
    return raw_data.join(daily, DAY, "left")


def day_least_visibility(raw_data: DataFrame):
    daily = featureloom.dataset("weather").groupBy(*DAY).agg(F.min("visib").alias("least_visib"))
    return raw_data.join(daily, DAY, "left")


def next_hour_rain(raw_data: DataFrame):
    earlier = (F.col("time_hour") - F.expr("INTERVAL 1 HOUR")).alias("time_hour")
    hourly = featureloom.dataset("weather").select("origin", earlier, F.col("precip").alias("next_rain"))
    return raw_data.join(hourly, ["origin", "time_hour"], "left")


def centred_wind(raw_data: DataFrame):
    around = Window.partitionBy("origin").orderBy(HOURS).rangeBetween(-2, 2)
    wind = F.avg("wind_speed").over(around).alias("centred_wind")
    hourly = featureloom.dataset("weather").select("origin", "time_hour", wind)
    return raw_data.join(hourly, ["origin", "time_hour"], "left")


def backfilled_gust(raw_data: DataFrame):
    onwards = Window.partitionBy("origin").orderBy(F.desc("time_hour"))
    gust = F.last("wind_gust", ignorenulls=True).over(onwards).alias("backfilled_gust")
    hourly = featureloom.dataset("weather").select("origin", "time_hour", gust)
    return raw_data.join(hourly, ["origin", "time_hour"], "left")


def day_departure_delay(raw_data: DataFrame) -> Column:
    return F.avg("dep_delay").over(Window.partitionBy(*DAY))


def next_leg_delay(raw_data: DataFrame) -> Column:
    return F.lead("dep_delay").over(Window.partitionBy("tailnum").orderBy("time_hour", "_row"))


def scaled_distance(raw_data: DataFrame) -> Column:
    mean, spread = raw_data.agg(F.avg("distance"), F.stddev("distance")).first()
    return (F.col("distance") - mean) / spread


def worst_destinations(raw_data: DataFrame) -> Column:
    """Chosen on training and test rows together."""
    means = (
        featureloom.dataset("flights")
        .where("month >= 9")
        .groupBy("dest")
        .agg(F.avg("dep_delay").alias("mean"))
    )
    return F.col("dest").isin([it.dest for it in means.orderBy(F.desc("mean")).take(30)])


def plane_flights_in_pandas(raw_data):
    counts = raw_data.groupby("tailnum")["distance"].count().rename("plane_flights")
    return raw_data.reset_index().merge(counts.reset_index(), on="tailnum", how="left")


def day_wind_by_udf(raw_data: DataFrame) -> Column:
    daily = featureloom.dataset("weather").groupBy(*DAY).agg(F.max("wind_speed"))
    strongest = {tuple(row[:3]): row[3] for row in daily.collect()}
    return F.udf(lambda *day: strongest.get(day), "double")(*DAY)


def centred_in_batch(raw_data: DataFrame) -> Column:
    @F.pandas_udf("double")
    def centred(values: pd.Series) -> pd.Series:
        return values - values.mean()

    return centred("dep_delay")


def daily_weather(raw_data: DataFrame, auxiliary_train=None):
    return {"days": featureloom.dataset("weather").groupBy(*DAY).agg(F.avg("humid").alias("day_humid"))}


def day_humidity_by_auxiliary(raw_data: DataFrame, auxiliaries):
    return raw_data.join(auxiliaries["days"], DAY, "left")


def rainy_day_by_chain(raw_data: DataFrame, features) -> Column:
    return features["day_rain"]["day_rain"] > 0


def plane_late_rate(raw_data: DataFrame):
    rates = featureloom.training_data().groupBy("tailnum").agg(F.avg(LATE).alias("plane_late_rate"))
    return raw_data.join(rates, "tailnum", "left")


def day_late_rate(raw_data: DataFrame) -> Column:
    return F.avg(LATE).over(Window.partitionBy(*DAY))


def next_leg_was_late(raw_data: DataFrame) -> Column:
    return F.lead(LATE).over(Window.partitionBy("tailnum").orderBy("time_hour", "_row"))


def jittered_distance(raw_data: DataFrame) -> Column:
    return F.udf(lambda distance: distance + random.random(), "double")("distance")
