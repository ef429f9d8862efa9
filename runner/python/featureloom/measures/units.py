"""The units of test rows that may be taken as independent of each other."""

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from featureloom.measures.outcomes import Values
from featureloom.measures.verdict import Spread

ENOUGH_UNITS = 30
# Where enough units recur in each. With fewer, Student's t makes the interval too wide to tell much.
ENOUGH_PERIODS = 5
BLOCK_SECONDS = {
    "day": 86_400,
    "6-hour block": 21_600,
    "hour": 3_600,
    "10-minute block": 600,
    "minute": 60,
    "second": 1,
}


def time_blocks(seconds: Values, block: str) -> Values:
    """Rows without a time are one block."""
    blocks: Values = np.nan_to_num(np.floor(seconds / BLOCK_SECONDS[block]), nan=-1e18)
    return blocks


def first_blocks(seconds: Values) -> dict[str, list[float]]:
    """Of each length, as many blocks as it takes to tell whether there are enough."""
    distinct = np.unique(seconds)
    return {block: np.unique(time_blocks(distinct, block))[:ENOUGH_UNITS].tolist() for block in BLOCK_SECONDS}


def choose_block(found: dict[str, list[float]]) -> str | None:
    """The longest blocks of which there are enough, else the longest of those that give the most."""
    counts = {block: min(len(set(blocks)), ENOUGH_UNITS) for block, blocks in found.items()}
    return max(counts, key=counts.__getitem__) if max(counts.values(), default=0) > 1 else None


def number_keys(columns: list[pa.ChunkedArray]) -> NDArray[np.intp]:
    """Equal keys get equal numbers, from 0 without gaps. Null is a key like any other."""
    numbers = None
    for column in columns:
        codes = column.combine_chunks().dictionary_encode(null_encoding="encode").indices.to_numpy()
        numbers = (
            codes.astype(np.intp)
            if numbers is None
            else np.unique(numbers * len(column) + codes, return_inverse=True)[1]
        )
    return np.zeros(0, dtype=np.intp) if numbers is None else numbers


def spread_over(units: NDArray[np.intp], influence: Values) -> Spread:
    present = ~np.isnan(influence)
    sums = np.bincount(units[present], influence[present])
    return Spread(int(np.count_nonzero(np.bincount(units[present]))), float((sums**2).sum()))
