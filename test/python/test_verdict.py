import numpy as np
import pyarrow as pa
import pytest
from sklearn import metrics as sklearn

from featureloom.measures.metrics import auc_influence, measure, roc_curve
from featureloom.measures.units import Units, choose_units
from featureloom.measures.verdict import judge, paired_interval


@pytest.mark.parametrize("seed", range(20))
def test_metrics_agree_with_scikit_learn_on_tied_scores(seed):
    random = np.random.default_rng(seed)
    labels, scores = random.integers(0, 2, 200).astype(float), random.integers(1, 20, 200) / 20
    measured = measure(labels, scores)
    assert measured["auc"] == pytest.approx(sklearn.roc_auc_score(labels, scores), abs=1e-9)
    assert measured["ap"] == pytest.approx(sklearn.average_precision_score(labels, scores), abs=1e-9)
    assert measured["logloss"] == pytest.approx(sklearn.log_loss(labels, scores), abs=1e-9)
    x, y = zip(*roc_curve(labels, scores), strict=True)
    assert sklearn.auc(x, y) == pytest.approx(measured["auc"], abs=1e-3)


def test_the_interval_is_that_of_resampling_whole_units():
    random = np.random.default_rng(0)
    unit = np.repeat(np.arange(100), 20)
    signal = random.normal(size=100)[unit]
    labels = (signal + random.normal(size=len(unit)) > 0).astype(float)
    baseline, candidate = random.normal(size=100)[unit], signal

    def change(weights):
        before, after = (
            sklearn.roc_auc_score(labels, s, sample_weight=weights) for s in (baseline, candidate)
        )
        return after - before

    resampled = [change(np.bincount(random.integers(0, 100, 100), minlength=100)[unit]) for _ in range(400)]
    influence = auc_influence(labels, candidate) - auc_influence(labels, baseline)
    delta = paired_interval(change(None), influence, Units("group", unit))
    assert (delta["low"], delta["high"]) == pytest.approx(np.quantile(resampled, [0.025, 0.975]), abs=0.012)


@pytest.mark.parametrize(
    ("step", "name", "count"),
    [(86_400, "day", 40), (3_600, "hour", 40), (21_600, "6-hour block", 40), (0, "row", 40)],
)
def test_time_is_cut_into_the_longest_blocks_of_which_there_are_thirty(step, name, count):
    times = pa.chunked_array([pa.array(np.arange(40) * step, pa.timestamp("s"))])
    units = choose_units([], times, 40)
    assert (units.name, units.count) == (name, count)


def test_groups_win_over_time_and_null_is_a_group():
    groups = [pa.chunked_array([["a", "a", None, "b"]]), pa.chunked_array([[1, 2, None, 1]])]
    assert choose_units(groups, pa.chunked_array([pa.array([0] * 4, pa.timestamp("s"))]), 4).count == 4


@pytest.mark.parametrize(
    ("low", "value", "high", "verdict"),
    [
        (0.01, 0.02, 0.03, "better"),
        (-0.03, -0.02, -0.01, "worse"),
        (-0.01, 0.02, 0.05, "unclear"),
        (0.0004, 0.0005, 0.0006, "unclear"),
        (None, 0.5, None, "unclear"),
    ],
)
def test_a_verdict_needs_a_clear_and_a_large_enough_change(low, value, high, verdict):
    assert judge({"value": value, "low": low, "high": high, "unit": "row", "units": 9}, 0.001) == verdict
