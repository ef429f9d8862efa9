"""Summarises, for each question, the events that count at its moment.

Spark's own sliding frame adds the whole window up again for every row, which takes hours on a busy key. Here
time is cut into blocks as long as an event counts. An event then counts from its start to the end of one
block, and from the beginning of the next block to its end. So two running totals, one forward and one
backward, answer every question, and nothing is ever subtracted.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from pyspark.sql import Column, DataFrame, Window
from pyspark.sql import functions as F

# Events have keys and these three, and questions have keys and a time. Times are in microseconds.
TIME = "_time"
START = "_start"
VALUE = "_value"

_PARTS: dict[str, Callable[[Column], Column]] = {"count": F.count, "sum": F.sum, "min": F.min, "max": F.max}
_MERGES = {**_PARTS, "count": F.sum}


@dataclass(frozen=True)
class Span:
    """An event counts from its `START` until `length` after its `TIME`, or for ever."""

    length: int | None
    # The least time from `TIME` to `START`.
    delay: int = 1

    def block(self, moment: Column) -> Column:
        """Where the moment's block begins."""
        return F.lit(0).cast("long") if self.length is None else moment - F.pmod(moment, F.lit(self._longest))

    @property
    def end(self) -> Column:
        return F.col(TIME) + F.lit(self.length).cast("long")

    @property
    def reaches_block_end(self) -> Column:
        return F.lit(True) if self.length is None else self.block(self.end + 1) > F.col(START)

    @property
    def _longest(self) -> int:
        return (self.length or 0) - self.delay + 1


def sweep(
    events: DataFrame, questions: DataFrame, keys: list[str], spans: Sequence[Span], *, uneven: bool = False
) -> DataFrame:
    """Each distinct question, with `count0`, `sum0`, `min0` and `max0` for the first span, and so on.

    `uneven` says that some events start later than the spans' `delay`.
    """
    start, time = F.col(START), F.col(TIME)
    placed, asked = [], []
    for number, span in enumerate(spans):
        placed.append(F.when(span.reaches_block_end, _place(number, span, start, 1)))
        asked.append(_place(number, span, time, 1))
        if span.length is not None:
            placed.append(F.when(span.block(span.end) > start, _place(number, span, span.end, -1)))
            asked.append(_place(number, span, time, -1))

    timeline = _spread(questions, asked).unionByName(
        _spread(events, placed).drop(TIME, START), allowMissingColumns=True
    )
    lane = Window.partitionBy(*keys, "_span", "_direction", "_block")
    so_far = lane.orderBy("_position").rangeBetween(Window.unboundedPreceding, Window.currentRow)
    totals = (part(F.col(VALUE)).over(so_far).alias(name) for name, part in _PARTS.items())
    parts = timeline.select(*questions.columns, "_span", *totals).where(time.isNotNull())
    if uneven:
        parts = parts.unionByName(_inside_blocks(events, questions, keys, spans))
    return parts.groupBy(*questions.columns).agg(
        *(
            merge(F.when(F.col("_span") == number, F.col(name))).alias(f"{name}{number}")
            for number in range(len(spans))
            for name, merge in _MERGES.items()
        )
    )


def _place(number: int, span: Span, moment: Column, direction: int) -> Column:
    return F.struct(
        F.lit(number).alias("_span"),
        F.lit(direction).alias("_direction"),
        span.block(moment).alias("_block"),
        (moment * direction).alias("_position"),
    )


def _spread(frame: DataFrame, places: list[Column]) -> DataFrame:
    spread = frame.withColumn("_place", F.explode(F.array(*places))).where(F.col("_place").isNotNull())
    return spread.select(*frame.columns, "_place.*")


def _inside_blocks(
    events: DataFrame, questions: DataFrame, keys: list[str], spans: Sequence[Span]
) -> DataFrame:
    """An event that starts late may touch neither end of its block, so it is joined to the questions."""
    inside = [F.when(~span.reaches_block_end, _place(n, span, span.end, 1)) for n, span in enumerate(spans)]
    late = _spread(events, inside).where(F.col(START) <= F.col("_position"))
    asked = _spread(questions, [_place(n, span, F.col(TIME), 1) for n, span in enumerate(spans)])
    lane = [*keys, "_span", "_block"]
    pairs = asked.join(late.select(*lane, START, VALUE, F.col("_position").alias("_end")), lane, "inner")
    counting = pairs.where(F.col(TIME).between(F.col(START), F.col("_end")))
    totals = (part(F.col(VALUE)).alias(name) for name, part in _PARTS.items())
    return counting.groupBy(*questions.columns, "_span").agg(*totals)
