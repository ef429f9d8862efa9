"""The feature to try: it is not among the experiment's features yet."""

from pyspark.sql import DataFrame

import featureloom


def weather(raw_data: DataFrame) -> DataFrame:
    """Rain, visibility and wind at the airport in the hour of departure."""
    hourly = featureloom.dataset("weather").select("origin", "time_hour", "precip", "visib", "wind_speed")
    return raw_data.join(hourly, ["origin", "time_hour"], "left")
