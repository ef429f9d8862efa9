"""What the reader did before this tweet."""

from pyspark.sql import DataFrame

import featureloom


def reader_activity(raw_data: DataFrame) -> DataFrame:
    """How many tweets the reader was shown lately."""
    return featureloom.history(raw_data, by="engaging_user_id", windows=["4h", "1d"], name="shown")


def reader_like_rate(raw_data: DataFrame) -> DataFrame:
    """The share of earlier tweets that the reader liked. Each counts after a day, when its likes are in."""
    return featureloom.history(raw_data, by="engaging_user_id", of="label", known_after="1d", name="liked")
