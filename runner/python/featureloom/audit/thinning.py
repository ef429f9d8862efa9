"""Cuts large data down to what a probe needs. Both runs of a comparison see the same sample, so it raises no alarm."""

import math
from dataclasses import dataclass

from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from featureloom.audit.sources import Source
from featureloom.columns import ROW, ROW_TIME, match, named
from featureloom.rows.rows import Rows

_MOST_ROWS = {"test": 100_000, "train": 300_000}
_MOST_OTHER_ROWS = 1_000_000
_FEWEST_ROWS = 1000
# Those of one run, which come to the driver.
_MOST_VALUES = 6_000_000
# So that even snapshots have a past and a future.
_FEWEST_TIMES = 3
_DAY = 86_400_000_000
_BUCKETS = 1 << 20


@dataclass(frozen=True)
class ByKey:
    """Some values of a key, in every table that has it."""

    key: list[str]
    share: float

    def rows(self, stored: DataFrame, split: str) -> DataFrame:
        return self.dataset("", stored)

    def dataset(self, name: str, frame: DataFrame) -> DataFrame:
        if self.share >= 1 or not all(match(it, frame.columns) for it in self.key):
            return frame
        # As text, since two tables may hold one key in different types.
        hashed = F.xxhash64(F.lit("audit"), *(named(it).cast("string") for it in self.key))
        return frame.where(F.pmod(hashed, F.lit(_BUCKETS)) < self.share * _BUCKETS)

    def describe(self) -> str:
        return (
            f"{self.share:.1%} of the {'rows' if self.key == [ROW] else 'values of ' + ', '.join(self.key)}"
        )


@dataclass(frozen=True)
class BySpan:
    """The earliest rows of the side that is probed, and what happened around them."""

    split: str
    first: int
    last: int
    # By split, the share of the rows that stay of what the span leaves.
    shares: dict[str, float]
    large: list[Source]

    def rows(self, stored: DataFrame, split: str) -> DataFrame:
        if split == self.split:
            stored = stored.where(F.unix_micros(ROW_TIME) <= self.last)
        return ByKey([ROW], self.shares[split]).rows(stored, split)

    def dataset(self, name: str, frame: DataFrame) -> DataFrame:
        margin = max(self.last - self.first, 7 * _DAY)
        for source in (it for it in self.large if it.name == name):
            frame = frame.where(source.timing.time.between(self.first - margin, self.last + margin))
        return frame

    def describe(self) -> str:
        return f"the first {math.ceil((self.last - self.first + 1) / _DAY):,} days of the {self.split} rows"


Thinning = ByKey | BySpan


def thinning_for(rows: Rows, split: str, width: int, side: list[Source]) -> Thinning | None:
    """None where all the data can be probed. `width` is the number of values that the feature gives a row."""
    most, count = min(_MOST_ROWS[split], _MOST_VALUES // width), rows.count(split)
    largest = max([rows.count("train"), *(it.outline["count"] for it in side)])
    share = min(most / count, _MOST_OTHER_ROWS / largest)
    if share >= 1:
        return None
    share = min(1, max(share, _FEWEST_ROWS / count))
    if rows.spec["group"] or rows.source["time"] is None:
        return ByKey(rows.spec["group"] or [ROW], share) if share < 1 else None
    time = F.col("time")
    times = rows.read(split).select(F.unix_micros(ROW_TIME).alias("time")).dropna()
    earliest = [it for (it,) in times.distinct().orderBy(time).take(_FEWEST_TIMES)] or [0]
    last = max(earliest[-1], times.agg(F.percentile_approx(time, share)).collect()[0][0] or 0)
    shares = {it: _MOST_ROWS["train"] / rows.count(it) for it in rows.splits}
    shares[split] = most / max(times.where(time <= last).count(), 1)
    large = [it for it in side if it.outline["count"] > _MOST_OTHER_ROWS]
    return BySpan(split, earliest[0], last, shares, large)
