"""Ideas that need only the row itself, or the other rows of its query."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
import pandas as pd

from featureloom.columns import match
from featureloom.measures.outcomes import Values
from featureloom.suggesting.glimpse import Field
from featureloom.suggesting.idea import Idea, Part
from featureloom.suggesting.keys import by_key, numbered
from featureloom.suggesting.sample import Sample
from featureloom.suggesting.writing import Call, Extractor, col, identifier, in_words, reference, selected

_MOST_COMBINED = 10
# Spark's function, and what it gives.
_CALENDAR = {
    "hour": "the hour",
    "dayofweek": "the day of the week",
    "dayofmonth": "the day of the month",
    "month": "the month",
}


def row_ideas(sample: Sample, amounts: list[Field], listed: list[str]) -> Iterator[Idea]:
    """`amounts` are the usable numbers, the most promising first."""
    for field in [*amounts, *(it for it in sample.usable if it.levels)]:
        if not match(field.name, listed):
            part = Part.of_field(field, sample.values(field.name))
            description = f"The column {field.name} as it is. Listing it among the features does the same."
            yield _one(identifier(field.name, "as_is"), description, col(field.name), part)
    sizes = [it.name for it in amounts if it.kind != "truth" and not it.is_date_part][:_MOST_COMBINED]
    for first, second in combinations(sizes, 2):
        yield from _combined(first, second, sample.values(first), sample.values(second))
    if sample.spec["query"]:
        yield from (_against_query(sample, it) for it in sizes)
    yield from _of_times(sample)


def _one(name: str, description: str, result: str | Call, part: Part) -> Idea:
    return _fixed(name, part, Extractor(description, result, returns="Column"))


def _combined(first: str, second: str, above: Values, below: Values) -> Iterator[Idea]:
    with np.errstate(all="ignore"):
        ratio, difference = Part.of(np.where(below == 0, np.nan, above / below)), Part.of(above - below)
    divided = Call("F.try_divide", [reference(first), reference(second)])
    yield _one(identifier(first, "per", second), f"The ratio of {first} to {second}.", divided, ratio)
    # Only of like things, and sizes that differ tenfold are hardly that.
    if np.isfinite(ratio.values).any() and 0.1 < np.nanmedian(np.abs(ratio.values)) < 10:
        description = f"How far {first} lies above {second}."
        yield _one(
            identifier(first, "minus", second), description, f"{col(first)} - {col(second)}", difference
        )


def _against_query(sample: Sample, name: str) -> Idea:
    query = [it for key in sample.spec["query"] if (it := match(key, sample.own.fields))]
    keys, values = (
        numbered([*map(sample.values, query)], len(sample.chosen), null_is_a_key=True),
        sample.values(name),
    )
    extractor = Extractor(
        f"How far {name} lies above its mean among the results of the same query.",
        f"{col(name)} - F.avg({reference(name)}).over(results)",
        [("results", Call("Window.partitionBy", [*map(reference, sample.spec["query"])]))],
        "Column",
    )
    part = Part.of(values - by_key(keys, values, "mean", keys))
    return _fixed(identifier(name, "vs_query"), part, extractor)


def _of_times(sample: Sample) -> Iterator[Idea]:
    time = match(sample.rows.source["time"] or "", sample.own.fields)
    others = {it.name: sample.values(it.name) for it in sample.usable if it.kind == "time"}
    if time and sample.times is not None:
        # A later moment may be a deadline, but as well the time of the outcome.
        others = {name: it for name, it in others.items() if not (it > sample.times).any()}
        yield _calendar(sample, time, sample.times)
        for name, moments in others.items():
            since, until = (
                Call("F.unix_seconds", [_as_time(sample, it, exactly=True)]) for it in (name, time)
            )
            extractor = Extractor(
                f"The days from {name} to {time}.",
                "(now - then) / 86_400",
                [("then", since), ("now", until)],
                "Column",
            )
            yield _fixed(
                identifier("days_since", name),
                Part.of((sample.times // 1e6 - moments // 1e6) / 86_400),
                extractor,
            )
    yield from (_calendar(sample, *it) for it in others.items())


def _fixed(name: str, part: Part, extractor: Extractor) -> Idea:
    return Idea(name, {"": part}, lambda *_: extractor)


def _as_time(sample: Sample, name: str, *, exactly: bool = False) -> str:
    type_ = sample.rows.entry.schema[name].dataType.simpleString()
    is_ready = type_ == "timestamp" or (not exactly and sample.own.fields[name].kind == "time")
    return reference(name) if is_ready else f"featureloom.parse_time({col(name)})"


def _calendar(sample: Sample, column: str, micros: Values) -> Idea:
    micros = sample.clock(column, micros)
    times = pd.DatetimeIndex(
        np.where(np.isnan(micros), np.iinfo(np.int64).min, micros).astype(np.int64).view("M8[us]")
    )
    found = [times.hour, (times.dayofweek + 1) % 7 + 1, times.day, times.month]

    def write(name: str, parts: list[str]) -> Extractor:
        columns = {
            f"{name.removesuffix('_calendar')}_{it}": f"F.{it}({_as_time(sample, column)})" for it in parts
        }
        return Extractor(
            f"Of {column}, {in_words([_CALENDAR[it] for it in parts])}.", selected("raw_data", columns)
        )

    parts = {name: Part.of(np.asarray(it, np.float64)) for name, it in zip(_CALENDAR, found, strict=True)}
    return Idea(identifier(column, "calendar"), parts, write)
