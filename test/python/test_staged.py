from unittest.mock import Mock

import pytest

from featureloom.tuning.search import Search
from featureloom.tuning.staged import staged


def searched(rows, outcome, own=None, **spec):
    """`outcome` stands in for cross-validation: it gives the training and the held-out score of some parameters."""
    validation = Mock(spec=["spec", "examples", "run"])
    validation.spec = {"trials": 20, "folds": 2, "parallel": 2, "finalTrees": None, "space": {}} | spec
    validation.run = lambda _, candidates: ([outcome(params)] for params in candidates)
    validation.examples.learning = {"metric": "ndcg@10"}
    engine = validation.examples.engine
    engine.scope = {"rows": {"seed": 0}}
    engine.cache.files.children.return_value, engine.cache.files.read_text.return_value = [], None
    search = Search(validation, "trials", None, rows)
    return staged(search, own or {})["params"], search.trials


def peaked(params):
    misses = (
        params["learning_rate"] - 0.25,
        (params["max_depth"] - 6) / 10,
        (params["min_child_weight"] - 30) / 1000,
        params["subsample"] - 0.9,
    )
    return 1, 0.8 - sum(miss**2 for miss in misses)


def tried(trials, stage, name):
    return {trial["params"][name] for trial in trials if trial["stage"] == stage}


def test_each_stage_searches_its_own_parameters_and_fixes_its_winners():
    best, trials = searched(200_000, peaked)
    assert len(trials) == 60
    assert [tried(trials, "learning rate", it) for it in ("max_depth", "min_child_weight")] == [{4}, {200}]
    assert tried(trials, "complexity", "learning_rate") == {best["learning_rate"]}
    assert tried(trials, "complexity", "max_depth") == {3, 4, 5, 6}
    assert tried(trials, "complexity", "min_child_weight") <= set(range(10, 101, 10))
    assert tried(trials, "noise", "max_depth") == {6}
    assert (best["learning_rate"], best["subsample"]) == pytest.approx((0.25, 0.9), abs=0.02)


def test_the_rate_is_searched_again_only_for_another_number_of_trees():
    best, trials = searched(1000, peaked, finalTrees=300)
    assert (len(trials), best["n_estimators"]) == (72, 300)
    assert len(searched(1000, peaked, {"n_estimators": 300}, finalTrees=300)[1]) == 60


def test_a_range_in_space_replaces_that_of_its_stage():
    _, trials = searched(1000, peaked, space={"max_depth": [9], "gamma": [2]})
    assert (tried(trials, "complexity", "max_depth"), tried(trials, "noise", "gamma")) == ({9}, {2})


def test_on_many_rows_the_rate_is_where_overfit_grows_as_fast_as_the_held_out_score():
    def outcome(params):
        held_out = params["learning_rate"] / 10
        return held_out + params["learning_rate"] ** 2 / 10, held_out

    assert searched(9_000_000, outcome, trials=50)[0]["learning_rate"] == pytest.approx(0.5, abs=0.01)
