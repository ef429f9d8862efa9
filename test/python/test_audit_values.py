"""When two runs count as the same, and where time is cut."""

import numpy as np
import pandas as pd
import pytest
from pyspark.sql.types import ArrayType, DoubleType, FloatType, StructField

from featureloom.audit.moments import busiest_moment, telling_moments
from featureloom.audit.values import Reference


def reference(values, type_):
    return Reference(pd.DataFrame({"x": values}), [StructField("x", type_)])


def moved(before, after, type_, rows=None):
    return reference(before, type_).moved(pd.DataFrame({"x": after}, index=rows))["x"].tolist()


def test_rounding_is_no_move_but_a_null_or_a_small_change_is():
    before = [0.1 + 0.2, 0.0, np.nan, np.inf, 1.0, 2.0, np.inf]
    after = [0.3, 1e-16, np.nan, np.inf, 1.001, np.nan, 5.0]
    assert moved(before, after, DoubleType()) == [False, False, False, False, True, True, True]


def test_a_float_may_differ_in_its_last_digit():
    before, after = [1000.0], [float(np.nextafter(np.float32(1000), np.float32(2000)))]
    assert (moved(before, after, FloatType()), moved(before, after, DoubleType())) == ([False], [True])


def test_a_lost_row_is_null_and_a_repeated_one_counts_once():
    assert moved([1.0, 2.0, np.nan], [1.0, 1.0], DoubleType(), rows=[0, 0]) == [False, True, False]


@pytest.mark.parametrize(
    ("before", "after", "has_moved"),
    [
        ("[AA, UA]", "[UA, AA]", False),
        ("[0.30000000000000004, 2.0]", "[0.3, 2.0]", False),
        ("[AA, UA]", "[AA]", True),
        ("[0.3, 2.0]", "[0.31, 2.0]", True),
        ("[10000001]", "[10000002]", True),
        ("[]", None, True),
    ],
)
def test_lists_are_compared_by_their_items(before, after, has_moved):
    assert moved([before], [after], ArrayType(DoubleType())) == [has_moved]


def test_time_is_cut_where_the_rare_value_first_appears():
    rain = np.zeros(1000)
    rain[610:620] = 3
    assert telling_moments(reference(rain, DoubleType()), pd.Series(np.arange(1000.0)))[0] == 610


def test_the_last_moment_is_not_chosen_while_there_are_others():
    times = pd.Series([1.0, 2.0, 2.0, 3.0, 4.0, 4.0, 4.0, np.nan])
    assert 4 not in telling_moments(reference(np.arange(8.0), DoubleType()), times)
    assert busiest_moment(times) == 2
