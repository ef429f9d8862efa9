"""Whether a table has kept up with the rows that look back on it. Times are counted in days since 1970."""

from datetime import date, timedelta

import numpy as np
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

DAY = 86_400_000_000


def days_in(frame: DataFrame, micros: Column) -> list[int]:
    return sorted(day for (day,) in frame.select(F.floor(micros / DAY)).dropna().distinct().collect())


def staleness(held: list[int], asked: list[int], delay: int) -> str | None:
    """Words for the longest silence before a row, if it is over twice what the table's own pace explains."""
    days, waited = np.array(held, int), max(delay, 0) // DAY
    places = np.searchsorted(days, np.array(asked, int) - waited)
    silences = [(day - days[it - 1], day, it) for day, it in zip(asked, places, strict=True) if it > 1]
    if not silences:
        return None
    silence, day, place = max(silences)
    if silence - waited <= 2 * np.quantile(np.diff(days[:place]), 0.95):
        return None
    return (
        f"nothing after {_written(days[place - 1])} for the rows of {_written(day)}, {silence:,} days later"
    )


def _written(day: int) -> date:
    return date(1970, 1, 1) + timedelta(days=int(day))
