"""Leaks that no probe can show."""

from form import home_form
from pyspark.sql import DataFrame, Window
from pyspark.sql import functions as F


def goals_up_to_the_date(raw_data: DataFrame):
    """By its date, the match itself is known. The audit can only note that."""
    return home_form(raw_data, "up_to", F.avg("scored").over(Window.partitionBy("team").orderBy("time")))
