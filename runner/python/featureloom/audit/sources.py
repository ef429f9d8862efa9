"""The datasets that a feature reads, as far as the audit must know them."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TypedDict

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import BooleanType, FractionalType, IntegralType, StructField

from featureloom.columns import NAMES_A_KEY, ROW, match, named, quoted
from featureloom.engine.features import Engine
from featureloom.rows.known import ALWAYS, Timing
from featureloom.store.entry import Entry

_NAMES_A_TIME = re.compile(
    r"(?i)year|quarter|month|week|day|hour|minute|second|time|date|epoch|(^|_)(ts|at)$"
)
_FOLLOWS_TIME = 0.9
_IS_KNOWN, _DRAW = "_is_known", "_draw"
_LARGEST = {"tinyint": 2**7, "smallint": 2**15, "int": 2**31, "bigint": 2**53}


class Outline(TypedDict):
    count: int
    # The least and the greatest value of each number that may be scrambled.
    ranges: dict[str, list[float]]


@dataclass(frozen=True, eq=False)
class Source:
    """A dataset whose rows become known over time."""

    name: str
    timing: Timing
    # It takes a Spark job, which few probes of the experiment's own rows need.
    find_outline: Callable[[], Outline]
    # Columns that must stay as they are, since rows are matched or placed in time by them.
    fixed: list[str]

    @cached_property
    def outline(self) -> Outline:
        return self.find_outline()

    @cached_property
    def known_from(self) -> Column:
        """Nothing can be said of a row without a time, so it counts as always known."""
        return F.when(self.timing.time.isNull(), -(2**62)).otherwise(self.timing.known)

    def scrambled_after(self, moment: int, frame: DataFrame) -> DataFrame:
        others = {
            it.name: F.expr(
                f"IF({_IS_KNOWN}, {quoted(it.name)}, CAST({other} AS {it.dataType.simpleString()}))"
            )
            for it in frame.schema
            if not match(it.name, self.fixed) and (other := self._other(it))
        }
        marks = {_IS_KNOWN: self.known_from <= moment, _DRAW: F.hash(self.timing.time)}
        return frame.withColumns(marks).withColumns(others).drop(*marks) if others else frame

    def _other(self, column: StructField) -> str | None:
        """As SQL, since each step of a Column is a round trip to Spark."""
        value, type_ = quoted(column.name), column.dataType
        if isinstance(type_, BooleanType):
            return f"NOT {value}"
        if column.name not in self.outline["ranges"]:
            return None
        low, high = self.outline["ranges"][column.name]
        if isinstance(type_, FractionalType):
            return f"IF({value} IS NULL, NULL, IF({_DRAW} > 0, {high!r}D, {low!r}D))"
        # A whole number may be a key, or count time. Shifted upwards, keys stay apart and nothing moves earlier.
        shift = int(high - low) + 1
        return (
            f"{value} + {shift}" if max(shift, high + shift) < _LARGEST.get(type_.simpleString(), 0) else None
        )


class Sources:
    """Those of one feature, with the features and auxiliaries that it rests on."""

    def __init__(self, engine: Engine, entry: Entry) -> None:
        self._engine, self._own_name = engine, engine.rows.spec["dataset"]
        upstream = engine.cache.lineage(entry).items()
        entries = [entry, *(it for key, it in upstream if key.startswith(("feature/", "auxiliary/")))]
        names = dict.fromkeys(name for it in entries for name in datasets_read(it))
        self._others = [it for it in names if it != self._own_name and self._changes_with_time(it)]

    @property
    def untimed(self) -> list[str]:
        return [name for name in self._others if self._engine.datasets.source(name)["time"] is None]

    @cached_property
    def own(self) -> list[Source]:
        """The experiment's rows, unless they have no time or are always known."""
        rows = self._engine.rows
        if not self._changes_with_time(self._own_name):
            return []
        return self._source(self._own_name, rows.as_raw_data(rows.read("test"), is_inference=False), [])

    @cached_property
    def side(self) -> list[Source]:
        """The other datasets that have a time. A column that the rows have too is probably joined on."""
        engine = self._engine
        timed = (name for name in self._others if name not in self.untimed)
        return [
            it for name in timed for it in self._source(name, engine.datasets.read(name), engine.rows.columns)
        ]

    def _changes_with_time(self, name: str) -> bool:
        return self._engine.datasets.source(name)["knownAhead"] != ALWAYS

    def _source(self, name: str, frame: DataFrame, shared: list[str]) -> list[Source]:
        engine, declared = self._engine, self._engine.datasets.source(name)
        if (timing := Timing.of(engine.scope, name, frame)) is None:
            return []
        if declared["knownAfter"] and engine.pass_over("test").holds_outcomes(name):
            # That delay is the outcomes', which extractors do not see on test rows anyway.
            timing = Timing(timing.time, timing.time, 0)

        def outline() -> Outline:
            if name == self._own_name:
                engine.cache.record("entry", f"rows/{name}")
                return _outline(frame, timing)
            return _outline(engine.datasets.read(name), timing)

        placing = [declared["time"], declared["knownAfter"], *declared["id"], *engine.rows.spec["group"]]
        kind = "outline-of-rows" if name == self._own_name else "outline"
        fixed = [ROW, *shared, *filter(None, placing)]
        return [Source(name, timing, partial(engine.cache.value, kind, name, outline), fixed)]


def datasets_read(entry: Entry) -> list[str]:
    settings = (read["name"] for read in entry.manifest["inputs"] if read["kind"] == "setting")
    return [name.removeprefix("dataset:") for name in settings if name.startswith("dataset:")]


def _outline(frame: DataFrame, timing: Timing) -> Outline:
    numbers = (it.name for it in frame.schema if isinstance(it.dataType, IntegralType | FractionalType))
    names = [it for it in numbers if not (NAMES_A_KEY.search(it) or _NAMES_A_TIME.search(it))]
    values, time = [named(name).cast("double") for name in names], timing.time.cast("double")
    # `corr` divides by zero on a constant.
    measures = (
        F.array(
            F.min(it), F.max(it), F.try_divide(F.covar_pop(it, time), F.stddev_pop(it) * F.stddev_pop(time))
        )
        for it in values
    )
    count, *found = frame.agg(F.count("*"), *measures).collect()[0]
    ranges = {
        name: [low, high]
        for name, (low, high, correlation) in zip(names, found, strict=True)
        if low is not None and math.isfinite(high - low) and abs(correlation or 0) < _FOLLOWS_TIME
    }
    return {"count": count, "ranges": ranges}
