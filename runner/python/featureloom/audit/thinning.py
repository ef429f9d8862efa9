"""Cuts large data down to what a probe needs. Both runs of a comparison see the same sample, so it raises no alarm."""

from dataclasses import dataclass

from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from featureloom.audit.sources import Source
from featureloom.columns import ROW, ROW_TIME, match, named
from featureloom.rows.rows import Rows

_MOST_ROWS = {"test": 100_000, "train": 300_000}
_MOST_SIDE_ROWS = 1_000_000
# Those of one run, which come to the driver.
_MOST_VALUES = 6_000_000
# So that even snapshots have a past and a future.
_FEWEST_TIMES = 3
_DAY = 86_400_000_000
_BUCKETS = 1 << 20


@dataclass(frozen=True)
class Thinning:
    key: list[str]
    # Of the values of the key.
    share: float
    # The first and the last moment of the rows that are probed.
    span: tuple[int, int] | None
    side: list[Source]

    @classmethod
    def needed(cls, rows: Rows, split: str, width: int, side: list[Source]) -> "Thinning | None":
        most = min(_MOST_ROWS[split], _MOST_VALUES // width)
        share = min(
            [most / rows.count(split), *(_MOST_SIDE_ROWS / max(it.outline["count"], 1) for it in side)]
        )
        if share >= 1:
            return None
        share = max(share, min(1, 1000 / rows.count(split)))
        if rows.spec["group"] or rows.source["time"] is None:
            return cls(rows.spec["group"] or [ROW], share, None, side)
        time = F.col("time")
        times = rows.read(split).select(F.unix_micros(ROW_TIME).alias("time")).dropna()
        earliest = [it for (it,) in times.distinct().orderBy(time).take(_FEWEST_TIMES)] or [0]
        last = max(earliest[-1], times.agg(F.percentile_approx(time, share)).collect()[0][0] or 0)
        return cls([ROW], min(1, most / max(times.where(time <= last).count(), 1)), (earliest[0], last), side)

    def rows(self, stored: DataFrame, *, are_probed: bool) -> DataFrame:
        if self.span:
            stored = stored.where(
                F.unix_micros(ROW_TIME).between(*(self.span if are_probed else self._around))
            )
        return self._some_keys(stored)

    def dataset(self, name: str, frame: DataFrame) -> DataFrame:
        for source in self.side:
            if self.span and source.name == name and source.outline["count"] > _MOST_SIDE_ROWS:
                frame = frame.where(source.timing.time.between(*self._around))
        return self._some_keys(frame)

    def describe(self) -> str:
        if self.span:
            return f"a span of {max(1, round((self.span[1] - self.span[0]) / _DAY)):,} days"
        return (
            f"{self.share:.1%} of the {'rows' if self.key == [ROW] else 'values of ' + ', '.join(self.key)}"
        )

    @property
    def _around(self) -> tuple[int, int]:
        first, last = self.span or (0, 0)
        margin = max(last - first, 7 * _DAY)
        return first - margin, last + margin

    def _some_keys(self, frame: DataFrame) -> DataFrame:
        if not all(match(name, frame.columns) for name in self.key):
            return frame
        # As text, since two tables may hold one key in different types.
        bucket = F.pmod(
            F.xxhash64(F.lit("audit"), *(named(it).cast("string") for it in self.key)), F.lit(_BUCKETS)
        )
        return frame.where(bucket < self.share * _BUCKETS)
