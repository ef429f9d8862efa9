"""The rows that `history` looks back on: the experiment's own, or those of a dataset of events."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from weakref import WeakKeyDictionary

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from featureloom.columns import ROW, match
from featureloom.errors import FeatureloomError
from featureloom.helpers import keys as K
from featureloom.helpers.own_rows import (
    IS_CURRENT,
    OwnRows,
    outcome_in,
    read_too_early,
    require_raw_data,
    time_column,
)
from featureloom.rows.known import Timing, no_time
from featureloom.times import micros_of

By = K.Values | Mapping[str, str]

_ROWS = "The frame of rows"
# For each result of `history`, the frame that its chain of calls began with.
_CHAINED_FROM: WeakKeyDictionary[DataFrame, DataFrame] = WeakKeyDictionary()


@dataclass(frozen=True)
class Past:
    # The rows that ask, with their keys and their time.
    asking: DataFrame
    asking_keys: list[Column]
    asking_time: Column
    events: DataFrame
    keys: list[Column]
    timing: Timing
    # The timing of the events' outcomes, if the project file gives one.
    outcome_timing: Timing | None
    # The events' columns that are outcomes.
    outcomes: list[str]
    # The events' column of a name.
    column: Callable[[str], Column]


def own_past(rows: DataFrame, by: By, time: str | None) -> Past:
    """A row of the experiment is known at its own time. Its dataset's `known_after` is that of its outcome."""
    own = OwnRows.with_past("history", rows)
    ours, theirs = (own.known_beforehand("by", it) for it in _sides(by))
    if isinstance(by, Mapping):
        ours, theirs = _comparable(list(by), own.frame, ours, own.frame, theirs)
    [happened] = own.known_beforehand("time", time_column("history", time))
    moment, stored, so_far = micros_of(own.frame, happened), own.pass_.rows, own.pass_.so_far
    timing = Timing(moment, so_far.known_from(moment) if so_far else moment, 0)
    after = stored.source["knownAfter"]
    return Past(
        asking=own.frame.where(IS_CURRENT),
        asking_keys=ours,
        asking_time=moment,
        events=own.frame.where(~F.col(IS_CURRENT)) if so_far else own.frame,
        keys=theirs,
        timing=timing,
        outcome_timing=timing.later(own.frame, after, "The dataset") if after else None,
        outcomes=stored.masked,
        column=own.column,
    )


def past_of_events(rows: DataFrame, name: str, by: By, time: str | None) -> Past:
    pass_, owner = require_raw_data("history", rows), f'The dataset "{name}"'
    if not isinstance(name, str):
        remedy = 'Give its name, as in `events="orders"`, and choose among its rows with `where=`.'
        raise FeatureloomError("bad-argument", f"`events` is a dataset of the project file. {remedy}")
    events = pass_.dataset(name, with_outcomes=True)
    if (timing := Timing.of(pass_.scope, name, events)) is None:
        raise no_time(name)
    outcomes = pass_.rows.masked if pass_.holds_outcomes(name) else []
    (our_names, their_names), time = _sides(by), time_column("history", time)
    rows = _simplest(rows, [*our_names, time])
    ours = [K.column_of(rows, it, _ROWS) for it in our_names]
    theirs = [K.column_of(events, it, owner) for it in their_names]
    moment = K.column_of(rows, time, _ROWS)
    _refuse_outcomes("by", rows, pass_.rows.masked, ours)
    _refuse_outcomes("by", events, outcomes, theirs)
    _refuse_outcomes("time", rows, pass_.rows.masked, [moment])
    names = [it if isinstance(it, str) else "by" for it in our_names]
    asking_keys, keys = _comparable(names, rows, ours, events, theirs)
    return Past(
        asking=rows,
        asking_keys=asking_keys,
        asking_time=micros_of(rows, moment),
        events=events,
        keys=keys,
        timing=timing,
        outcome_timing=timing if pass_.datasets.source(name)["knownAfter"] else None,
        outcomes=outcomes,
        column=lambda it: K.column_of(events, it, owner),
    )


def with_answers(rows: DataFrame, answers: DataFrame) -> DataFrame:
    # Spark cannot tell how wide the answers are, and would broadcast them, which is slower.
    result = rows.join(answers.hint("merge"), ROW, "left")
    _CHAINED_FROM[result] = _CHAINED_FROM.get(rows, rows)
    return result


def _simplest(rows: DataFrame, needed: list[K.Value]) -> DataFrame:
    """Spark computes a frame once for each use, so a chain of calls would double its work with every link."""
    first = _CHAINED_FROM.get(rows, rows)
    return first if all(isinstance(it, str) and match(it, first.columns) for it in needed) else rows


def _sides(by: By) -> tuple[list[K.Value], list[K.Value]]:
    return ([*by], [*by.values()]) if isinstance(by, Mapping) else (K.listed(by), K.listed(by))


def _comparable(
    names: list[str], rows: DataFrame, ours: list[Column], events: DataFrame, theirs: list[Column]
) -> tuple[list[Column], list[Column]]:
    pairs = [K.comparable_keys(it, rows, a, events, b) for it, a, b in zip(names, ours, theirs, strict=True)]
    return [key for key, _ in pairs], [key for _, key in pairs]


def _refuse_outcomes(argument: str, frame: DataFrame, outcomes: list[str], columns: list[Column]) -> None:
    if outcomes and (outcome := outcome_in(frame, outcomes, *columns)):
        raise read_too_early(argument, outcome)
