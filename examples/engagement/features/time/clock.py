"""An extractor in the pandas style, as written for Koalas."""

import pyspark.pandas as ps


def hour_of_day(raw_data: ps.DataFrame) -> ps.Series:
    """The hour of the tweet, in UTC."""
    return raw_data["tweet_timestamp"] // 3600 % 24
