"""Statistics over windows of time, for whole keys in memory. This runs on the executors."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from featureloom.helpers.coverage import Coverage, Numbers, Places

Statistic = Literal[
    "count", "sum", "mean", "min", "max", "distinct", "std", "last", "since_last", "since_first"
]
OF_NUMBERS: tuple[Statistic, ...] = ("sum", "mean", "min", "max", "std")
OF_ANY_VALUES: tuple[Statistic, ...] = ("distinct", "last")

# When a question is asked or an event happened, and the first moment at which the event counts, in microseconds.
TIME, START = "_time", "_start"
VALUE = "_value"

_DAY = 86_400_000_000


@dataclass(frozen=True)
class Wanted:
    name: str
    statistic: Statistic
    # An event counts until this long after its time, or for ever.
    length: int | None


class Timeline:
    """`questions` are in the order of key and time. Keys are numbers."""

    def __init__(self, asked_keys: Places, asked: Places, event_keys: Places, events: pa.Table) -> None:
        self.asked, self.events, self.times = asked, events, events[TIME].to_numpy()
        self._moments = np.unique(asked)
        self._offsets = event_keys * (len(self._moments) + 1)
        self._places = asked_keys * (len(self._moments) + 1) + np.searchsorted(self._moments, asked)
        self._starts = self._first_question_from(events[START].to_numpy())

    def answers(self, wanted: list[Wanted]) -> list[pa.Array]:
        windows = {length: _Window(self, self._coverage(length)) for length in {it.length for it in wanted}}
        with np.errstate(all="ignore"):
            return [windows[it.length].answer(it.statistic) for it in wanted]

    @cached_property
    def numbers(self) -> Numbers:
        return np.asarray(self.events[VALUE].cast(pa.float64(), safe=False).to_numpy())

    @cached_property
    def kinds(self) -> Places:
        """Equal values get equal numbers, in the values' order."""
        return np.asarray(pc.rank(self.events[VALUE].combine_chunks(), tiebreaker="dense"), np.int64)

    @cached_property
    def by_time(self) -> Places:
        """Of events at one time the greatest value is the last, so that the order of rows plays no part."""
        return np.lexsort((self.kinds, self.times))

    def _coverage(self, length: int | None) -> Coverage:
        over = self._moments[-1:] + 1 if length is None else self.times + length + 1
        return Coverage(
            len(self.asked), self._starts, np.maximum(self._starts, self._first_question_from(over))
        )

    def _first_question_from(self, moments: Places) -> Places:
        return np.searchsorted(self._places, self._offsets + np.searchsorted(self._moments, moments))


@dataclass(frozen=True)
class _Window:
    timeline: Timeline
    coverage: Coverage

    def answer(self, statistic: Statistic) -> pa.Array:
        timeline, coverage, counts = self.timeline, self.coverage, self.coverage.counts
        match statistic:
            case "count":
                return pa.array(counts)
            case "distinct":
                return pa.array(coverage.distinct(timeline.kinds))
            case "sum":
                return pa.array(self._sums, from_pandas=True)
            case "mean":
                return self._given(self._sums / counts)
            case "min":
                return self._given(coverage.folded(np.minimum, timeline.numbers, np.inf))
            case "max":
                return self._given(coverage.folded(np.maximum, timeline.numbers, -np.inf))
            case "std":
                scatter = coverage.scatter(timeline.numbers, self._sums / counts)
                return self._given(np.sqrt(scatter / (counts - 1)), least=2)
            case "last":
                ranks = coverage.folded(np.maximum, timeline.by_time.argsort().astype(float), 0.0)
                latest = pa.array(timeline.by_time).take(self._given(ranks).cast(pa.int64()))
                return timeline.events[VALUE].take(latest).combine_chunks()
            case "since_last":
                return self._days_since(coverage.folded(np.maximum, timeline.times.astype(float), -np.inf))
            case "since_first":
                return self._days_since(coverage.folded(np.minimum, timeline.times.astype(float), np.inf))

    @cached_property
    def _sums(self) -> Numbers:
        return self.coverage.folded(np.add, self.timeline.numbers, 0.0)

    def _days_since(self, moments: Numbers) -> pa.Array:
        return self._given((self.timeline.asked - moments) / _DAY)

    def _given(self, values: Numbers, least: int = 1) -> pa.Array:
        return pa.array(values, mask=(self.coverage.counts < least) | np.isnan(values))
