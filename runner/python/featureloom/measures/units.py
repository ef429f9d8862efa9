"""The units of test rows that may be taken as independent of each other."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

ENOUGH_UNITS = 30
BLOCK_SECONDS = {
    "day": 86_400,
    "6-hour block": 21_600,
    "hour": 3_600,
    "10-minute block": 600,
    "minute": 60,
    "second": 1,
}


@dataclass(frozen=True)
class Units:
    name: str
    # Each row's unit, numbered from 0 without gaps.
    of_row: NDArray[np.intp]

    @property
    def count(self) -> int:
        return int(self.of_row.max()) + 1


def choose_units(groups: list[pa.ChunkedArray], times: pa.ChunkedArray | None, rows: int) -> Units:
    if groups:
        return Units("group", _number(groups))
    if times is not None and (blocks := _time_blocks(times)).count > 1:
        return blocks
    return Units("row", np.arange(rows))


def _time_blocks(times: pa.ChunkedArray) -> Units:
    """The longest blocks of which there are enough, else the longest of those that give the most."""
    seconds = times.cast(pa.timestamp("us")).cast(pa.int64()).fill_null(-(1 << 62)).to_numpy() // 1_000_000
    choices = []
    for name, length in BLOCK_SECONDS.items():
        choices.append(Units(name, np.unique(seconds // length, return_inverse=True)[1]))
        if choices[-1].count >= ENOUGH_UNITS:
            break
    return max(choices, key=lambda units: units.count)


def _number(columns: list[pa.ChunkedArray]) -> NDArray[np.intp]:
    numbers = np.zeros(len(columns[0]), dtype=np.intp)
    for column in columns:
        codes = column.combine_chunks().dictionary_encode(null_encoding="encode").indices.to_numpy()
        numbers = np.unique(numbers * len(column) + codes, return_inverse=True)[1]
    return numbers
