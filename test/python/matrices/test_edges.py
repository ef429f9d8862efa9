import random
from collections import Counter

import pytest

from featureloom.matrices.edges import Cell, choose_bins


def counts(values, most, least_rows=0):
    cells = [Cell(value, value, rows) for value, rows in sorted(Counter(values).items())]
    return [found.rows for found in choose_bins(cells, most, least_rows)]


@pytest.mark.parametrize(
    ("values", "most", "least_rows", "expected"),
    [
        (range(1000), 10, 100, [100] * 10),
        (range(1000), 10, 250, [250] * 4),
        (range(10), 5, 100, [10]),
        ([7] * 50, 5, 0, [50]),
        ([1] * 50 + [2] * 30 + [3] * 20, 5, 0, [50, 30, 20]),
        ([0] * 900 + [*range(1, 101)], 5, 0, [900, 25, 25, 25, 25]),
        ([*range(100)] + [100] * 900, 5, 0, [25, 25, 25, 25, 900]),
        ([0] * 900 + [*range(1, 101)], 5, 40, [900, 50, 50]),
        ([1] * 5 + [2] * 500 + [3] * 500, 3, 10, [505, 500]),
    ],
)
def test_bins_are_as_equal_as_ties_and_minimums_allow(values, most, least_rows, expected):
    assert counts(values, most, least_rows) == expected


def test_no_row_is_lost_and_no_bin_is_too_small():
    draw = random.Random(9)
    for _ in range(300):
        values = [round(draw.gauss(0, 1) ** 3, draw.randint(0, 2)) for _ in range(draw.randint(1, 300))]
        most, least_rows = draw.randint(2, 20), draw.choice([0, 1, 5, 40])
        found = counts(values, most, least_rows)
        assert sum(found) == len(values)
        assert len(found) <= most
        assert min(found) >= min(max(least_rows, 1), len(values))
