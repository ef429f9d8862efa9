"""The same customers, week after week. `pytest -s` shows the intervals' coverage."""

import numpy as np
import pyarrow as pa
import pytest
from in_memory import InMemory
from scipy.special import expit

from featureloom.judging.assessment import Assessment, Part
from featureloom.judging.comparison import Comparison
from featureloom.judging.snapshots import subject_among
from featureloom.measures.outcomes import Outcomes
from featureloom.measures.units import spread_over
from featureloom.measures.verdict import Crossed, paired_interval
from featureloom.tables.driver_table import DriverTable
from featureloom.tasks.binary import BinarySummary

DRAWS = 1000
WEEK = 7 * 86_400


def snapshots(random, by_customer, by_week, customers=200, weeks=9):
    """The candidate knows one thing more, whose worth differs from customer to customer and from week to week."""
    customer, week = (it.ravel() for it in np.indices((customers, weeks)))
    known, new = random.normal(size=(2, len(week)))
    worth = (
        0.5
        + by_customer * random.normal(size=customers)[customer]
        + by_week * random.normal(size=weeks)[week]
    )
    label = (random.random(len(week)) < expit(known + worth * new)) + 0.0
    columns = {"_label": label, "_group0": customer, "_row_time": week * WEEK}
    return columns, [expit(known), expit(known + 0.5 * new)]


def compared(columns, scores, without=None):
    count = len(scores[0])
    examples = InMemory({name: it for name, it in columns.items() if name != without}, np.full(count, True))
    tables = [DriverTable(pa.table({"_row": np.arange(count), "_score_label": it})) for it in scores]
    assessment = Assessment(examples, "test", tables, [Part("label", None)])
    return Comparison(assessment, [(0, 1)]).overall()[0]["delta"], examples.warnings


def intervals(columns, scores):
    """Of the change in AUC, by what is resampled. Much quicker than a whole comparison."""
    outcomes = [Outcomes(columns["_label"], it, np.ones(len(it))) for it in scores]
    before, after = (BinarySummary.of(it, "auc") for it in outcomes)
    influence = after.influence(outcomes[1], "auc") - before.influence(outcomes[0], "auc")
    change = after.metrics()["auc"] - before.metrics()["auc"]
    units = columns["_group0"], columns["_row_time"] // WEEK, np.arange(len(influence))
    customers, weeks, rows = (spread_over(it, influence) for it in units)
    return {
        "both": paired_interval(change, customers, "group", crossed=Crossed(weeks, rows)),
        "customers": paired_interval(change, customers, "group"),
        "weeks": paired_interval(change, weeks, "day"),
    }


def true_change(by_customer, by_week):
    """Over many rows, as if each had a customer and a week of its own."""
    drawn = snapshots(
        np.random.default_rng(0), np.hypot(by_customer, by_week), 0, customers=1_000_000, weeks=1
    )
    return intervals(*drawn)["customers"]["value"]


@pytest.mark.parametrize(
    ("by_customer", "by_week", "too_narrow"),
    [(0, 0, []), (2, 0, ["weeks"]), (0, 0.5, ["customers"]), (2, 0.5, ["customers", "weeks"])],
    ids=["neither", "customers", "weeks", "both"],
)
def test_the_interval_covers_the_true_change_where_one_kind_of_unit_fails(by_customer, by_week, too_narrow):
    random, truth = np.random.default_rng(1), true_change(by_customer, by_week)
    drawn = [intervals(*snapshots(random, by_customer, by_week)) for _ in range(DRAWS)]
    coverage = {
        units: np.mean([it[units]["low"] <= truth <= it[units]["high"] for it in drawn]) for units in drawn[0]
    }
    print({units: f"{share:.1%}" for units, share in coverage.items()})
    assert 0.93 <= coverage["both"] <= 0.99
    assert all(coverage[units] < 0.92 for units in too_narrow)


@pytest.mark.parametrize(
    ("units", "without"), [("both", None), ("customers", "_row_time"), ("weeks", "_group0")]
)
def test_a_comparison_resamples_whatever_recurs(units, without):
    drawn = snapshots(np.random.default_rng(4), 2, 0.5)
    assert compared(*drawn, without)[0] == pytest.approx(intervals(*drawn)[units])


def test_nine_weeks_of_many_customers_are_enough_and_three_are_not():
    random = np.random.default_rng(2)
    delta, warnings = compared(*snapshots(random, 0, 0))
    assert (delta["unit"], delta["units"], delta["periods"], warnings) == ("group", 200, 9, {})
    _, warnings = compared(*snapshots(random, 0, 0, weeks=3))
    assert "only 3 periods" in warnings["few-rows"]


def test_on_a_single_date_the_customers_are_the_units():
    delta, warnings = compared(*snapshots(np.random.default_rng(3), 0, 0, weeks=1))
    assert (delta["units"], delta["periods"], warnings) == (200, None, {})


def test_the_subject_is_the_column_that_recurs_once_a_date():
    customer, week = (it.ravel() for it in np.indices((60, 5)))
    columns = {"country": customer % 40, "order": np.arange(300), "customer": customer, "_row_time": week}
    rows = DriverTable(pa.table({"_row": np.arange(300), **columns}))
    assert subject_among(rows, ["country", "order", "customer"], 300, 5) == "customer"
    assert subject_among(rows, ["country", "order"], 300, 5) is None
