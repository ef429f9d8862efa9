import brute_force
import pandas as pd
import pytest
from pyspark.sql import functions as F
from random_log import random_log

import featureloom
from featureloom.errors import FeatureloomError

STATS = brute_force.STATISTICS
WINDOWS = {"30s": 30, "2minutes": 120, "all": float("inf")}
LOG = random_log(1)


@pytest.fixture(scope="module")
def experiment(experiment_on):
    return experiment_on(LOG, time="t", hide=["settled"])


@pytest.mark.parametrize(
    ("by", "of", "known_after", "known"),
    [
        (["user", "item"], "amount", None, None),
        (["user"], "won", "20s", LOG["t"] + 20),
        (["user"], "won", "settled", LOG["settled"]),
    ],
    ids=["plain", "known after a delay", "known at a time"],
)
def test_matches_brute_force(experiment, by, of, known_after, known):
    found = experiment.run(
        lambda rows: featureloom.history(
            rows,
            by,
            of=of,
            stats=STATS,
            windows=["30s", "2 minutes", "all"],
            known_after=known_after,
            name="h",
        )
    )
    training, test = LOG[~LOG["is_test"]], LOG[LOG["is_test"]]
    for label, seconds in WINDOWS.items():
        sides = (training, training), (test, LOG)
        expected = pd.concat(brute_force.history(*side, by, of, seconds, known) for side in sides)
        for stat in STATS:
            brute_force.assert_same(found[f"h_{stat}_{label}"], expected[stat])


def test_a_huge_value_leaves_no_trace_once_it_is_out_of_the_window(experiment_on):
    log = pd.DataFrame({"t": [0, 10, 20, 30], "amount": [1e18, 1.0, 2.0, 0.0], "won": [0, 1, 0, 1]})
    experiment = experiment_on(log.assign(is_test=log["t"] == 30), time="t")
    found = experiment.run(lambda rows: featureloom.history(rows, [], of="amount", stats="sum", windows=10))
    assert list(found["amount_sum_10s"]) == [0, 1e18, 1, 2]


def test_the_datasets_known_after_delays_only_outcomes(experiment_on):
    log = pd.DataFrame({"t": [0, 10, 20, 30], "won": [1, 0, 1, 1], "is_test": [False] * 3 + [True]})
    experiment = experiment_on(log, label={"7d": "won = 1"}, time="t", knownAfter="15s")

    def extractor(rows):
        return featureloom.history(featureloom.history(rows, []), [], of="7d", stats=["count", "sum"])

    found = experiment.run(extractor)
    assert list(found["rows_count_all"]) == [0, 1, 2, 3]
    assert list(found["7d_count_all"]) == [0, 0, 1, 2]
    assert list(found["7d_sum_all"]) == [0, 0, 1, 1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"of": "won"}, '"won" is known only some time after its row'),
        ({"of": "label"}, '"won" is known only some time after its row'),
        ({"of": lambda: F.col("settled") - F.col("t")}, '"settled" is known only'),
        ({"where": "won = 1"}, '"won" is known only some time after its row'),
        ({"where": "amount"}, "`where` is of type double"),
        ({"by": "won"}, '`by` reads "won"'),
        ({"time": "settled"}, '`time` reads "settled"'),
        ({"by": "usr"}, 'Did you mean "user"'),
        ({"of": "won", "known_after": "setled"}, 'Did you mean "settled"'),
        ({"of": "won", "known_after": "1d", "windows": "1h"}, "over before anything in it is known"),
        ({"of": "item"}, "of type string"),
        ({"stats": "mean"}, "The mean of what"),
        ({"windows": "3 months"}, "not a length of time"),
    ],
)
def test_refuses(experiment, arguments, message):
    given = {"by": "user", **{key: value() if callable(value) else value for key, value in arguments.items()}}
    with pytest.raises(FeatureloomError, match=message):
        experiment.run(lambda rows: featureloom.history(rows, **given))


def test_says_how_to_get_a_pyspark_frame(experiment):
    with pytest.raises(FeatureloomError, match="Annotate the extractor"):
        experiment.run(lambda rows: featureloom.history(rows.toPandas(), "user"))
