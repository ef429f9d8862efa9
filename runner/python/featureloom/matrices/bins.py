"""Fits `bins`. It counts every row instead of sampling, so its edges never depend on chance or partitions."""

import math
import sys
from collections import defaultdict
from fractions import Fraction

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from featureloom.contract import BinsFeature
from featureloom.matrices.edges import Cell, choose_bins, too_coarse
from featureloom.matrices.tables import FEATURE, VALUE, cell_of, literal_table, stacked

_CLOSER_LOOKS = 3
_SLICES = 256


def fit_bins(rows: DataFrame, features: dict[str, BinsFeature]) -> dict[str, list[Cell]]:
    """The bins of each of these columns: one pass for a histogram, and a few more over the cells that are cut."""
    if not features:
        return {}
    cells = _histogram(_numbers(rows, list(features)), cell_of(F.col(VALUE)))

    def limits(column: str) -> tuple[int, int]:
        feature, total = features[column], sum(cell.rows for cell in cells[column])
        return feature["nbins"], max(
            feature["minpts"], math.ceil(Fraction(str(feature["minpct"])) * total / 100)
        )

    for _ in range(_CLOSER_LOOKS):
        coarse = {column: found for column in cells if (found := too_coarse(cells[column], *limits(column)))}
        if not coarse:
            break
        for column, finer in _look_closer(rows, coarse).items():
            cells[column] = sorted({*cells[column]}.difference(coarse[column]).union(finer))
    return {column: choose_bins(cells[column], *limits(column)) for column in cells}


def _numbers(rows: DataFrame, columns: list[str]) -> DataFrame:
    """An infinity counts as the largest double, so that every edge can be written in JSON."""
    largest = sys.float_info.max
    numbers = {column: F.col(column).cast("double") for column in columns}
    return stacked(
        rows,
        {
            c: F.when(x > largest, largest).when(x < -largest, -largest).otherwise(x)
            for c, x in numbers.items()
        },
    )


def _look_closer(rows: DataFrame, coarse: dict[str, list[Cell]]) -> dict[str, list[Cell]]:
    wanted = [
        {"of": column, "low": low, "high": high} for column in coarse for low, high, _ in coarse[column]
    ]
    ranges = literal_table(rows.sparkSession, wanted, "of: string, low: double, high: double")
    value, low, high = F.col(VALUE), F.col("low"), F.col("high")
    is_inside = (F.col(FEATURE) == F.col("of")) & (cell_of(value) == cell_of(low)) & value.between(low, high)
    inside = _numbers(rows, list(coarse)).join(ranges, is_inside)
    return _histogram(inside, low, F.floor((value - low) / (high - low) * _SLICES))


def _histogram(numbers: DataFrame, *keys: Column) -> dict[str, list[Cell]]:
    cells = defaultdict(list)
    counted = numbers.groupBy(FEATURE, *keys).agg(F.min(VALUE), F.max(VALUE), F.count("*"))
    for column, *_, low, high, rows in counted.collect():
        cells[column].append(Cell(low, high, rows))
    return {column: sorted(found) for column, found in cells.items()}
