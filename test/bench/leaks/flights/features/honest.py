import math

import pandas as pd
from pyspark.sql import Column, DataFrame, Window
from pyspark.sql import functions as F

import featureloom

DAY = ["origin", "month", "day"]
HOURS = F.unix_timestamp("time_hour") / 3600
LATE = (F.col("arr_delay") > 15).cast("double")


def same_hour_weather(raw_data: DataFrame):
    hourly = featureloom.dataset("weather").select("origin", "time_hour", "precip", "visib", "wind_speed")
    return raw_data.join(hourly, ["origin", "time_hour"], "left")


def weather_by_calendar(raw_data: DataFrame):
    hourly = featureloom.dataset("weather").groupBy(*DAY, "hour").agg(F.max("pressure").alias("pressure"))
    return featureloom.lookup(raw_data, hourly, on=[*DAY, "hour"])


def rain_so_far_today(raw_data: DataFrame):
    so_far = F.sum("precip").over(Window.partitionBy(*DAY).orderBy("time_hour")).alias("rain_so_far")
    hourly = featureloom.dataset("weather").select("origin", "time_hour", so_far)
    return raw_data.join(hourly, ["origin", "time_hour"], "left")


def yesterday_rain(raw_data: DataFrame):
    next_day = F.date_add(F.make_date("year", "month", "day"), 1).alias("date")
    daily = (
        featureloom.dataset("weather")
        .groupBy("origin", next_day)
        .agg(F.sum("precip").alias("yesterday_rain"))
    )
    return (
        raw_data.withColumn("date", F.make_date("year", "month", "day"))
        .join(daily, ["origin", "date"], "left")
        .drop("date")
    )


def trailing_wind(raw_data: DataFrame):
    before = Window.partitionBy("origin").orderBy(HOURS).rangeBetween(-4, 0)
    wind = F.avg("wind_speed").over(before).alias("trailing_wind")
    hourly = featureloom.dataset("weather").select("origin", "time_hour", wind)
    return raw_data.join(hourly, ["origin", "time_hour"], "left")


def latest_gust(raw_data: DataFrame):
    gusts = featureloom.dataset("weather").dropna(subset=["wind_gust"])
    return featureloom.lookup_as_of(raw_data, gusts, on="origin", columns=["wind_gust"])


def forecast_rain(raw_data: DataFrame):
    daily = featureloom.dataset("forecast").groupBy(*DAY).agg(F.sum("precip").alias("forecast_rain"))
    return raw_data.join(daily, DAY, "left")


def hour_load(raw_data: DataFrame) -> Column:
    return F.count("*").over(Window.partitionBy("origin", "time_hour"))


def previous_leg_delay(raw_data: DataFrame) -> Column:
    return F.lag("dep_delay").over(Window.partitionBy("tailnum").orderBy("time_hour"))


def earlier_departure_delay(raw_data: DataFrame) -> Column:
    return F.avg("dep_delay").over(Window.partitionBy("origin").orderBy(HOURS).rangeBetween(-3, -1))


def distance_scaled_by_training(raw_data: DataFrame) -> Column:
    mean, spread = featureloom.training_data().agg(F.avg("distance"), F.stddev("distance")).first()
    return (F.col("distance") - mean) / spread


def overall_late_rate(raw_data: DataFrame) -> Column:
    return F.lit(featureloom.training_data().agg(F.avg(LATE)).first()[0])


def plane_encoded(raw_data: DataFrame):
    return featureloom.target_encode(raw_data, by="tailnum")


def carrier_late_lately(raw_data: DataFrame):
    return featureloom.history(raw_data, by="carrier", of="label", known_after="1d", windows="7d")


def log_distance_by_udf(raw_data: DataFrame) -> Column:
    return F.udf(math.log, "double")("distance")


def root_distance_in_batch(raw_data: DataFrame) -> Column:
    @F.pandas_udf("double")
    def root(values: pd.Series) -> pd.Series:
        return values**0.5

    return root("distance")


def speed_in_pandas(raw_data):
    return raw_data["distance"] / (raw_data["hour"] + 1)


def routes(raw_data: DataFrame, auxiliary_train=None):
    return auxiliary_train or {
        "routes": raw_data.groupBy("origin", "dest").agg(F.count("*").alias("route_flights"))
    }


def route_flights_by_auxiliary(raw_data: DataFrame, auxiliaries):
    return raw_data.join(auxiliaries["routes"], ["origin", "dest"], "left")


def wet_by_chain(raw_data: DataFrame, features) -> Column:
    return features["rain_so_far_today"]["rain_so_far"] > 0


def carriers_this_hour(raw_data: DataFrame) -> Column:
    return F.collect_set("carrier").over(Window.partitionBy("origin", "time_hour"))
