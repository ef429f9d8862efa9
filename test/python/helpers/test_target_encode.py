import brute_force
import pytest
from pyspark.sql import functions as F
from random_log import random_log

import featureloom
from featureloom.engine.passes import current_pass
from featureloom.errors import FeatureloomError
from featureloom.helpers.encoding import fold_of

LOG = random_log(2)


def with_folds(rows):
    return rows.withColumn("fold", fold_of(current_pass("test"), 5))


def known_folds(log, found):
    return log.assign(fold=found["fold"].where(~log["is_test"], -1))


@pytest.mark.parametrize("smoothing", [0, 7.5])
def test_matches_brute_force_for_each_target(experiment_on, smoothing):
    experiment = experiment_on(LOG, label={"win": "won = 1", "gain": "coalesce(amount > 0, false)"})
    found = experiment.run(
        lambda rows: with_folds(featureloom.target_encode(rows, ["user", "item"], smoothing=smoothing))
    )
    log = known_folds(LOG, found).assign(win=LOG["won"], gain=(LOG["amount"] > 0).astype(int))
    for target in ("win", "gain"):
        expected = brute_force.target_encode(log, log[~log["is_test"]], ["user", "item"], target, smoothing)
        brute_force.assert_same(found[f"user_item_encoded_{target}"], expected)


def test_no_outcome_reaches_its_own_group(experiment_on):
    def encoded(log):
        experiment = experiment_on(log, group=["item"])
        return experiment.run(lambda rows: featureloom.target_encode(rows, "user"))["user_encoded"]

    flipped = LOG["item"] == "a"
    before, after = encoded(LOG), encoded(LOG.assign(won=LOG["won"].where(~flipped, 1 - LOG["won"])))
    own_group = (LOG["item"] == "a") & ~LOG["is_test"]
    assert before[own_group].equals(after[own_group])
    assert not before.equals(after)


def test_rows_to_be_scored_need_only_the_columns_that_are_read(experiment_on):
    experiment = experiment_on(LOG, group=["item"])
    expected = experiment.run(lambda rows: featureloom.target_encode(rows, "user"))["user_encoded"]
    input_ = experiment.passes["test"].raw_data.select("_row", "user", "won", F.lit(1).alias("extra"))
    with (pass_ := experiment.engine.pass_over("input", input_)).running():
        found = featureloom.target_encode(pass_.raw_data, "user").toPandas().set_index("_row")
    brute_force.assert_same(found["user_encoded"], expected[LOG["is_test"]])


def test_refuses_a_category_that_is_an_outcome(experiment_on):
    with pytest.raises(FeatureloomError, match='`by` reads "won"'):
        experiment_on(LOG).run(lambda rows: featureloom.target_encode(rows, "won"))
