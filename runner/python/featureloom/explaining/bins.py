"""A column in a few ranges or values that a person can read, and the label's mean in each."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from featureloom.contract import Bin
from featureloom.measures.outcomes import Values
from featureloom.tables.driver_table import DriverTable
from featureloom.tables.table import NULL_TEXT, numbers

_MOST_BINS = 8


@dataclass(frozen=True)
class Bins:
    names: list[str]
    of_row: NDArray[np.intp]

    @staticmethod
    def of(column: pa.ChunkedArray) -> "Bins":
        names, of_row = _of_text(column) if is_text(column) else _of_numbers(numbers(column))
        return Bins([*names, NULL_TEXT], of_row)

    def against(self, labels: Values, weights: Values, contributions: Values | None = None) -> list[Bin]:
        """`contributions` are NaN for the rows whose were not computed."""
        found: list[Bin] = []
        for number, name in enumerate(self.names):
            inside = self.of_row == number
            if (label := mean_of(labels[inside], weights[inside])) is not None:
                added = None if contributions is None else mean_of(contributions[inside], weights[inside])
                found.append({"name": name, "rows": int(inside.sum()), "label": label, "contribution": added})
        return found


def is_text(column: pa.ChunkedArray) -> bool:
    return bool(pa.types.is_string(column.type) or pa.types.is_large_string(column.type))


def commonest(column: pa.ChunkedArray, most: int) -> list[str]:
    return DriverTable(pa.table({"text": column})).commonest("text", most)


def mean_of(values: Values, weights: Values) -> float | None:
    """Of those that are finite."""
    kept = np.isfinite(values) & (weights > 0)
    return float(np.average(values[kept], weights=weights[kept])) if kept.any() else None


def round_cuts(values: Values, shares: list[float]) -> list[float]:
    """Near these quantiles, in as few digits as the values' spread allows. Each has values on both sides."""
    present = values[np.isfinite(values)]
    if not len(present):
        return []
    cuts = np.unique(np.quantile(present, shares, method="inverted_cdf"))
    steps = np.diff(np.unique([present.min(), *cuts, present.max()]))
    if not len(steps):
        return []
    # Where most rows have the least value, the first cut is just above it.
    cuts[0] = max(cuts[0], present[present > present.min()].min())
    digits = 1 - int(np.floor(np.log10(np.median(steps))))
    rounded = (round(it, digits) if round(it, digits) > present.min() else it for it in cuts.tolist())
    return sorted({it for it in rounded if it <= present.max()})


def _of_text(column: pa.ChunkedArray) -> tuple[list[str], NDArray[np.intp]]:
    names = commonest(column, _MOST_BINS)
    places = pc.index_in(column, pa.array(names, column.type)).fill_null(len(names)).to_numpy()
    return [*names, "(others)"], np.where(column.is_valid().to_numpy(), places, len(names) + 1)


def _of_numbers(values: Values) -> tuple[list[str], NDArray[np.intp]]:
    distinct = np.unique(values[~np.isnan(values)])
    if len(distinct) <= _MOST_BINS or not (
        cuts := round_cuts(values, [n / _MOST_BINS for n in range(1, _MOST_BINS)])
    ):
        names, places = [f"{it:.10g}" for it in distinct], np.searchsorted(distinct, values)
    else:
        between = (f"{low:.10g} to {high:.10g}" for low, high in pairwise(cuts))
        names = [f"below {cuts[0]:.10g}", *between, f"from {cuts[-1]:.10g}"]
        places = np.searchsorted(cuts, values, side="right")
    return names, np.where(np.isnan(values), len(names), places)
