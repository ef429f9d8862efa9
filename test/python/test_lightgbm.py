import os
import pickle
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import lightgbm
import numpy as np
import pyarrow as pa
import pytest
from test_models import LABEL, SIDE, VECTOR, noisy, read, regression, table

from featureloom.errors import FeatureloomError
from featureloom.files.filesystem import LocalFiles
from featureloom.models.extras import import_extra
from featureloom.models.lightgbm_trees import LightGBM
from featureloom.models.model import BadModel
from featureloom.models.stopping import held_here
from featureloom.tables.driver_table import DriverTable

INPUTS = [read("x"), read("shop", "text")]


def fit(recipe, rows):
    model, scored = LightGBM().fit(recipe, rows, [])
    return model, scored.rows["_score_label"].to_numpy()


def test_it_learns_numbers_and_text_and_is_saved(tmp_path):
    inputs = [replace(it, name='a "b": [ü]') for it in INPUTS]
    rows, recipe = noisy(), regression(inputs, n_estimators=80)
    model, scores = fit(recipe, rows)
    np.testing.assert_allclose(scores, rows.rows["_label"], rtol=0, atol=0.05)
    model.save(LocalFiles(), str(tmp_path))
    [loaded] = LightGBM().load(recipe, LocalFiles(), str(tmp_path)).estimators
    np.testing.assert_array_equal(loaded.predict(rows.rows), scores)
    file = tmp_path / "label.lightgbm.txt"
    file.write_bytes(file.read_bytes()[:3000])
    with pytest.raises(ValueError, match="incomplete"):
        LightGBM().load(recipe, LocalFiles(), str(tmp_path))


def test_text_is_a_category_and_an_unseen_one_is_missing():
    names = np.array([f"c{n:02}" for n in range(20)] * 100)
    model, scores = fit(
        regression([read("shop", "text")], num_leaves=2, n_estimators=1, learning_rate=1, cat_l2=0),
        table(shop=names, _label=np.arange(2000) % 2 + 0.0),
    )
    np.testing.assert_allclose(scores, np.arange(2000) % 2, atol=1e-6)
    unseen, missing = model.estimators[0].predict(table(shop=["new", None]).rows)
    assert unseen == missing


def test_it_gives_importances_and_a_learning_curve():
    rows = noisy()
    insight = fit(regression(INPUTS), rows)[0].insight(LABEL, (rows, rows))
    assert [it["name"] for it in insight["importance"]] == ["shop", "x"]
    points = insight["learningCurve"]["points"]
    assert (points[0]["step"], points[-1]["step"]) == (1, 30)
    assert points[0]["test"] > 5 * points[-1]["test"]


def test_weights_count():
    rows = table(x=np.zeros(5000), _label=SIDE + 0.0, _weight=1.0 + 8 * SIDE)
    _, scores = fit(replace(regression([read("x")]), task_name="binary"), rows)
    assert scores[0] == pytest.approx(np.average(SIDE, weights=1 + 8 * SIDE))


@pytest.mark.parametrize(
    ("values", "labels"),
    [
        (20240115 + SIDE + 8_000_000_000 * (np.arange(5000) % 2), SIDE),
        ((1 + SIDE) * 1e-50, SIDE),
        (SIDE, 1_700_000_000 + 40 * SIDE),
    ],
)
def test_what_32_bits_would_merge_is_learned_and_saved(values, labels, tmp_path):
    rows, recipe = table(x=values, _label=labels + 0.0), regression([read("x")], learning_rate=0.5)
    fit(recipe, rows)[0].save(LocalFiles(), str(tmp_path))
    [loaded] = LightGBM().load(recipe, LocalFiles(), str(tmp_path)).estimators
    np.testing.assert_allclose(loaded.predict(rows.rows), labels, rtol=0, atol=0.01)


@pytest.mark.parametrize("telling", ["v", "x", "shop"])
def test_beside_a_sparse_vector_zero_is_not_missing(telling):
    values = {"v": [(0, 3, [1], [0]), (0, 3, [], [])], "x": [0, None], "shop": ["a", None]}
    columns = {name: [pair[side if name == telling else 0] for side in SIDE] for name, pair in values.items()}
    rows = table(**{**columns, "v": pa.array(columns["v"], VECTOR)}, _label=SIDE + 0.0)
    _, scores = fit(regression([read("v", "vector", is_sparse=True), *INPUTS], learning_rate=0.5), rows)
    np.testing.assert_allclose(scores, SIDE, atol=0.01)


def test_early_stopping_keeps_the_best_round_of_a_model_that_never_saw_the_held_rows():
    rows, recipe = noisy(1), regression(INPUTS, n_estimators=200, early_stopping_round=5)
    model, scores = fit(recipe, rows)
    rounds = model.estimators[0].booster.current_iteration()
    assert 1 < rounds < 60
    shorter, _ = fit(
        regression(INPUTS, n_estimators=rounds), DriverTable(rows.rows.filter(~held_here(recipe, rows)))
    )
    np.testing.assert_array_equal(shorter.estimators[0].predict(rows.rows), scores)


def test_a_ranker_orders_rows_within_scattered_queries():
    """Across queries the grade rises with x, and within each it falls."""
    query, within = np.arange(2000) % 100, np.arange(2000) // 1000
    rows = table(x=2.0 * (query % 2) - within, _query0=query, _label=30.0 * (query % 2) + within)
    recipe = regression([read("x")], early_stopping_rounds=3)
    _, scores = fit(replace(recipe, task_name="ranking", query=["_query0"]), rows)
    assert (scores[1000:] > scores[:1000]).all()


def test_the_seed_and_the_later_of_two_names_decide_and_threads_do_not():
    def scores(seed=0, **params):
        return fit(replace(regression(INPUTS, subsample=0.5, **params), seed=seed), noisy(1))[1].tolist()

    assert scores(nthread=1) == scores(nthread=2) != scores(seed=1)
    assert scores(min_data_in_leaf=5, min_child_samples=300) == scores(min_data_in_leaf=300) != scores()


@pytest.mark.parametrize(
    ("params", "message"),
    [
        ({"num_leafs": 3}, 'no parameter "num_leafs". Did you mean "num_leaf'),
        ({"num_leaves": 1}, "num_leaves"),
        ({"learning_rate": "fast"}, "fast"),
        ({"n_estimators": 0}, "whole number of trees"),
        ({"early_stopping_rounds": 1.5}, "whole number of rounds"),
        ({"boosting_type": "dart", "early_stopping_rounds": 5}, "cannot stop early"),
        ({"categorical_feature": "0"}, "cast to string"),
    ],
)
def test_a_wrong_parameter_is_named(params, message):
    with pytest.raises(BadModel, match=message):
        fit(regression(INPUTS, **params), noisy())


def test_an_executor_finds_the_library_beside_its_environment_and_its_packages_stay_the_same():
    model, scores = fit(regression(INPUTS), rows := noisy())
    code = """
import pickle, sys
from featureloom.store.packages import installed_packages
before = installed_packages()
estimator, rows = pickle.load(sys.stdin.buffer)
print(estimator.predict(rows)[0], installed_packages() == before)"""
    source, extras = Path(__file__).parents[2] / "runner/python", Path(lightgbm.__file__).parents[1]
    env = {**os.environ, "PYTHONPATH": str(source), "FEATURELOOM_EXTRAS": str(extras)}
    sent = pickle.dumps((model.estimators[0], rows.rows))
    assert subprocess.check_output([sys.executable, "-c", code], input=sent, env=env).split() == [
        str(scores[0]).encode(),
        b"True",
    ]


@pytest.mark.parametrize(
    ("failure", "remedy"),
    [
        ("OSError('Library not loaded: @rpath/libomp.dylib')", "brew install libomp"),
        ("OSError('libgomp.so.1: cannot open shared object file')", "Install libgomp1"),
        ("ImportError('No module')", "install it there"),
    ],
)
def test_a_library_that_does_not_load_gets_its_remedy(failure, remedy, tmp_path, monkeypatch):
    (tmp_path / "broken_extra.py").write_text(f"raise {failure}")
    monkeypatch.setenv("FEATURELOOM_EXTRAS", str(tmp_path))
    with pytest.raises(FeatureloomError, match=remedy):
        import_extra("broken_extra")
