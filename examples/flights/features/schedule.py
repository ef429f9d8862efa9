"""What the timetable says about a flight."""

from pyspark.sql import Column, DataFrame, Window
from pyspark.sql import functions as F


def weekday(raw_data: DataFrame) -> Column:
    """The day of the week in UTC, from 1 (Sunday) to 7 (Saturday)."""
    return F.dayofweek("time_hour")


def airport_load(raw_data: DataFrame) -> Column:
    """How many flights leave the same airport in the same hour."""
    return F.count("*").over(Window.partitionBy("origin", "time_hour"))
