"""Joins and groups columns of a glimpse."""

import numpy as np
import pandas as pd

from featureloom.helpers.coverage import Places
from featureloom.measures.outcomes import Values


def numbered(columns: list[Values], size: int, *, null_is_a_key: bool = False) -> Places:
    """Equal keys get equal numbers from 0, and one with a null gets -1. Without columns, all rows are one key."""
    keys, is_null = np.zeros(size, np.int64), np.zeros(size, bool)
    for column in columns:
        codes, distinct = pd.factorize(column)
        keys = pd.factorize(keys * (len(distinct) + 1) + codes + 1)[0]
        is_null |= codes < 0
    return keys if null_is_a_key else np.where(is_null, -1, keys)


def matched(ours: list[Values], theirs: list[Values], sizes: tuple[int, int]) -> tuple[Places, Places]:
    """As `numbered`, for two tables alike."""
    keys = numbered([np.concatenate(it) for it in zip(ours, theirs, strict=True)], sum(sizes))
    return keys[: sizes[0]], keys[sizes[0] :]


def is_unique(keys: Places) -> bool:
    return bool(np.bincount(keys[keys >= 0]).max(initial=0) <= 1)


def by_key(keys: Places, values: Values, statistic: str, asked: Places) -> Values:
    """A statistic of pandas' over the values of each key that is asked for. NaN for a key without any."""
    grouped = pd.Series(values[keys >= 0]).groupby(keys[keys >= 0])
    found = grouped.sum(min_count=1) if statistic == "sum" else grouped.agg(statistic)
    return np.asarray(found.reindex(asked), np.float64)
