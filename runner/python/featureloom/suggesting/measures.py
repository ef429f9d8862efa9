"""What is worth summing up about a table's events."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from featureloom.columns import sql_literal, sql_name
from featureloom.helpers.windows import Statistic
from featureloom.measures.outcomes import Values
from featureloom.suggesting.glimpse import Field, Glimpse
from featureloom.suggesting.sample import Sample

_MOST_AMOUNTS, _MOST_COMBINED, _MOST_COUNTED, _MOST_CONDITIONS = 12, 3, 3, 8
_MOST_OUTCOMES, _MOST_OWN_AMOUNTS = 2, 2
_FEW_VALUES = 8
_OF_AMOUNTS: tuple[Statistic, ...] = ("mean", "sum", "max", "min", "std")

Compute = Callable[[Glimpse], Values]


@dataclass(frozen=True)
class Measure:
    # Empty for the events themselves.
    name: str
    # The arguments of `history`.
    of: str | None
    statistics: tuple[Statistic, ...]
    # NaN leaves an event out.
    compute: Compute
    where: str | None = None
    is_outcome: bool = False
    # `of` for people.
    shown: str | None = None


EVENTS = Measure("", None, ("count", "since_last", "since_first"), lambda it: np.ones(it.size))


def of_events(table: Glimpse, keys: list[str]) -> Iterator[Measure]:
    fields = [it for it in table.fields.values() if it.name not in keys and len(it.distinct) > 1]
    amounts = [it for it in fields if it.is_amount and not it.is_date_part][:_MOST_AMOUNTS]
    yield EVENTS
    yield from (
        _plain(it, ("mean", "sum") if it.kind == "truth" else (*_OF_AMOUNTS, "last")) for it in amounts
    )
    sizes = [it for it in amounts if it.kind != "truth"]
    # Where there are many, as in readings of the weather, a pair seldom means anything.
    for first, second in combinations(sizes if len(sizes) <= _MOST_COMBINED else [], 2):
        yield from _combined(first, second)
    things = [it for it in fields if (it.kind == "text" or it.names_a_key) and len(it.distinct) > _FEW_VALUES]
    yield from (_plain(it, ("distinct",)) for it in things[:_MOST_COUNTED])
    for name, sql, compute in [it for field in fields for it in _conditions(field)][:_MOST_CONDITIONS]:
        yield Measure(name, sql, ("mean",), compute)
        yield Measure(name, None, ("count", "since_last"), _only_where(compute), where=sql)


def of_own_rows(
    sample: Sample, keys: list[str], amounts: list[Field], *, with_outcomes: bool
) -> Iterator[Measure]:
    """Fewer than of events, since the rows have many keys. A hidden column may tell more than the label does."""
    yield replace(EVENTS, statistics=("count", "since_last"))
    sizes = [it for it in amounts if not it.is_date_part and it.name not in keys]
    yield from (_plain(it, ("mean",)) for it in sizes[:_MOST_OWN_AMOUNTS])
    if not with_outcomes:
        return
    for it in sample.outcomes:
        yield Measure(
            it.name, it.known_as or it.sql, ("mean",), _extra(f"outcome {it.name}"), None, True, it.sql
        )
    names = [it.name for it in sample.outcomes]
    hidden = [
        it for name, it in sample.own.fields.items() if name in sample.rows.masked and name not in names
    ]
    hidden = sorted((it for it in hidden if it.is_amount), key=lambda it: -sample.relevance(it))[
        :_MOST_OUTCOMES
    ]
    yield from (replace(_plain(it, ("mean",)), is_outcome=True) for it in hidden)
    for first, second in combinations([it for it in hidden if it.kind != "truth"], 2):
        yield from (
            replace(it, statistics=("mean",), is_outcome=True)
            for it in _combined(first, second)
            if " - " in (it.of or "")
        )


def _extra(name: str) -> Compute:
    return lambda it: it.extra[name]


def _plain(field: Field, statistics: tuple[Statistic, ...]) -> Measure:
    return Measure(field.name, field.name, statistics, lambda it: it.fields[field.name].values)


def _combined(first: Field, second: Field) -> Iterator[Measure]:
    """The difference of like things, such as goals for and against; else the product, such as quantity and price."""
    a, b = first.name, second.name
    left, right = sql_name(a), sql_name(b)
    with np.errstate(all="ignore"):
        sizes = [np.nanmean(np.abs(it.values)) for it in (first, second)]
    if first.kind == second.kind and max(sizes) < 3 * min(sizes):
        yield Measure(
            f"{a}_minus_{b}",
            f"{left} - {right}",
            ("mean", "sum"),
            lambda it: it.fields[a].values - it.fields[b].values,
        )
    # Two counts seldom multiply to anything, and Spark refuses a product of whole numbers that overflows.
    if not (first.is_whole and second.is_whole):
        name, sql = f"{a}_times_{b}", f"{left} * {right}"
        yield Measure(name, sql, ("sum", "mean", "max"), lambda it: it.fields[a].values * it.fields[b].values)


def _conditions(field: Field) -> Iterator[tuple[str, str, Compute]]:
    def holds(test: Callable[[Values], object]) -> Compute:
        return lambda it: np.where(
            np.isnan(values := it.fields[field.name].values), np.nan, np.asarray(test(values))
        )

    column = sql_name(field.name)
    if len(field.levels) <= _FEW_VALUES:
        for text, hashed in field.levels.items():
            yield f"{field.name}_{text}", f"{column} = {sql_literal(text)}", holds(np.float64(hashed).__eq__)
    if field.is_amount and 0.001 < (field.values < 0).mean() < 0.2:
        yield f"negative_{field.name}", f"{column} < 0", holds(lambda it: it < 0)


def _only_where(condition: Compute) -> Compute:
    return lambda it: np.where(condition(it) == 1, 1.0, np.nan)
