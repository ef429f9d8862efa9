import numpy as np
import pyarrow as pa
import pytest

from featureloom.models.inputs import ModelInput
from featureloom.rows.recency import DAY, staleness
from featureloom.scoring.drift import Profile, drift, profile
from featureloom.tables.driver_table import DriverTable


def table(values):
    return DriverTable(pa.table({"_row": np.arange(len(values)), "x": values}))


def moved(before, after, kind="number"):
    profiles = profile([ModelInput("x", "x", "x", kind, [])], table(before))
    [found] = drift([Profile.from_json(it.as_json()) for it in profiles], table(after), len(after))
    return found


def test_the_shift_is_the_population_stability_index():
    found = moved(["a"] * 5000 + ["b"] * 5000, ["a"] * 8000 + ["b"] * 2000, "text")
    assert found["shift"] == pytest.approx(0.3 * np.log(0.8 / 0.5) + 0.3 * np.log(0.5 / 0.2), rel=1e-3)
    assert found["drifted"]


@pytest.mark.parametrize("rows", [5, 30, 3000])
def test_rows_of_the_same_kind_seldom_drift(rows):
    random = np.random.default_rng(rows)
    before = random.normal(size=5000)
    assert sum(moved(before, random.normal(size=rows))["drifted"] for _ in range(100)) <= 2


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ([0.0] * 99 + [1.0], [1.0] * 50 + [0.0] * 50),
        ([3.0] * 100, [2.0] * 100),
        ([1.0, 2.0] * 50, [1.0, None] * 50),
    ],
)
def test_a_flag_a_constant_and_new_nulls_drift(before, after):
    assert moved(before, after)["drifted"]


def test_a_table_is_old_by_its_own_pace():
    daily, weekly = list(range(100)), list(range(0, 100, 7))
    assert staleness(daily, [100, 101], 0) is None
    assert (
        staleness(daily, [100, 110], 0)
        == "nothing after 1970-04-10 for the rows of 1970-04-21, 11 days later"
    )
    assert staleness(daily, [110], 14 * DAY) is None
    assert staleness(weekly, [110], 0) is None
    assert staleness(weekly, [120], 0) is not None
    # Rows that continue after a hole do not fill it.
    assert staleness([*daily, 150, 151], [150, 151], 0) is not None
