"""Recognises snapshots: the same customers, or other subjects, on one date after another."""

import numpy as np

from featureloom.columns import ROW_TIME
from featureloom.measures.units import ENOUGH_UNITS
from featureloom.tables.table import Table

MOST_DATES = 400
# A subject has a row on at least this share of the dates, on average. In a log of events it has far fewer.
_LEAST_PRESENCE = 0.25
RECURRING = 1.5
_ONE = "_one"


def count_units(table: Table, *keys: list[str]) -> list[int]:
    """How many different values each list of columns has."""
    ones = table.derive(
        list({name for it in keys for name in it}), [_ONE], lambda chunk: [np.ones(len(chunk))]
    )
    return [ones.spreads(it, [_ONE])[0].units for it in keys]


def subject_among(table: Table, candidates: list[str], rows: int, dates: int) -> str | None:
    """The column of which no value is twice on a date, and most are on many."""
    for name in candidates:
        [subjects] = count_units(table, [name])
        recurs = subjects >= ENOUGH_UNITS and rows / subjects >= max(RECURRING, _LEAST_PRESENCE * dates)
        if recurs and count_units(table, [name, ROW_TIME]) == [rows]:
            return name
    return None
