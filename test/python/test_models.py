from dataclasses import replace
from datetime import datetime

import numpy as np
import pyarrow as pa
import pytest

from featureloom.errors import FeatureloomError
from featureloom.files.filesystem import LocalFiles
from featureloom.models.boosting import XGBoost
from featureloom.models.encoding import encode, fit_encoders
from featureloom.models.formula import Design
from featureloom.models.inputs import ModelInput
from featureloom.models.model import BadModel
from featureloom.models.recipe import Recipe
from featureloom.models.stopping import HELD, held_here
from featureloom.spark_models.distributed import XGBoostAnywhere, held_in_spark
from featureloom.store.scratch import Scratch
from featureloom.tables.driver_table import DriverTable, in_row_order
from featureloom.tables.spark_table import SparkTable

NAN = float("nan")
VECTOR = pa.struct(
    {"type": pa.int8(), "size": pa.int32(), "indices": pa.list_(pa.int32()), "values": pa.list_(pa.float64())}
)
VECTORS = pa.array([(1, None, None, [1, 0, 3]), (0, 3, [1, 2], [0, 6]), None], VECTOR)


def table(**columns):
    return DriverTable(pa.table({"_row": range(len(next(iter(columns.values())))), **columns}))


def read(name, kind="number", **more):
    return ModelInput(name, name, name, kind, ["a", "b", "c"] if kind == "vector" else [], **more)


def encoded(inputs, train, test=None):
    return encode(fit_encoders(inputs, train), (test or train).rows)


def test_text_times_and_booleans_become_numbers_by_the_training_rows_alone():
    inputs = [read("text", "text"), read("time"), read("flag")]
    noon = [datetime(2024, 5, 1, 12, 0, second) for second in range(3)]
    train = table(text=["b", "a", None], time=noon, flag=[True, False, None])
    test = table(text=["new", "b"], time=[noon[1], None], flag=[None, True])
    np.testing.assert_equal(encoded(inputs, train, test), [[NAN, 1, NAN], [1, NAN, 1]])


def test_slots_are_chosen_and_zeroed_alike_in_dense_and_sparse_vectors():
    chosen = read("v", "vector", slots=[2, 0, 1], zeroed=[0])
    np.testing.assert_equal(encoded([chosen], table(v=VECTORS)), [[3, 0, 0], [6, 0, 0], [NAN, 0, NAN]])


def test_a_sparse_matrix_tells_zero_from_missing():
    matrix = encoded([read("v", "vector", is_sparse=True), read("x")], table(v=VECTORS, x=[0, None, 2]))
    assert (matrix != 0).toarray().tolist() == [[1, 0, 1, 1], [0, 1, 1, 0], [0, 0, 0, 1]]
    np.testing.assert_allclose(matrix.toarray(), [[1, 0, 3, 0], [0, 0, 6, 0], [0, 0, 0, 2]], atol=1e-30)


def test_a_vector_of_another_length_is_refused():
    with pytest.raises(FeatureloomError, match="2 slots where 3 are expected"):
        encoded([read("v", "vector")], table(v=pa.array([(1, None, None, [1, 2])], VECTOR)))


def test_a_formula_gives_interactions_and_fills_in_the_training_mean():
    train, test = (
        table(shop=["n", "s", "s"], x=[1, 2, 6], y=[0, 0, 1]),
        table(shop=["s", "new"], x=[None, 5], y=[1, 1]),
    )
    formula = {"terms": [["."], ["shop", "x"], ["dropped"]], "removed": [["y"]], "intercept": True}
    design = Design.fit(formula, fit_encoders([read("shop", "text"), read("x"), read("y")], train), train)
    names = [name for term in design.terms for name in design.column_names(term)]
    assert names == ["shop=n", "shop=s", "x", "shop=n:x", "shop=s:x"]
    assert design.matrix(test.rows).toarray().tolist() == [[0, 1, 3, 0, 3], [0, 0, 5, 0, 0]]


def test_the_same_seed_gives_the_same_scores_however_the_rows_are_stored():
    random = np.random.default_rng(0)
    rows = table(
        x=random.random(500), shop=random.choice(list("abcdef"), 500), _label=random.integers(0, 2, 500) + 0.0
    ).rows
    model = {"params": {"n_estimators": 5, "subsample": 0.5}}
    label = {"name": "label", "column": "_label"}
    recipe = Recipe("binary", "auc", model, 1, [label], [], [read("x"), read("shop", "text")])

    def scores(recipe, parts):
        return XGBoost().fit(recipe, DriverTable(in_row_order(pa.concat_tables(parts))), [])[1].rows

    shuffled = [rows.take(part) for part in np.array_split(random.permutation(500), 7)]
    assert scores(recipe, shuffled).equals(scores(recipe, [rows]))
    assert not scores(replace(recipe, seed=2), [rows]).equals(scores(recipe, [rows]))


LABEL = {"name": "label", "column": "_label"}
SIDE = np.random.default_rng(0).integers(0, 2, 5000)
EVERY_OTHER = np.arange(5000) % 2


def regression(inputs, **params):
    model = {"params": {"n_estimators": 30, **params}, "workers": 1}
    return Recipe("regression", "rmse", model, 0, [LABEL], [], inputs)


@pytest.mark.parametrize(
    ("values", "labels"),
    [
        (np.append(0, 20240115 + SIDE[1:]), np.append(0, SIDE[1:])),
        (20240115 + SIDE + 8_000_000_000 * EVERY_OTHER, SIDE),
        ((1 + SIDE) * 1e-50, SIDE),
        ((1 + SIDE) * 1e50, SIDE),
        (52.52 + SIDE * 1e-8, SIDE),
        (-(2**60) + 512 * SIDE, SIDE),
        (2**60 + SIDE, SIDE),
        (SIDE, 1_700_000_000 + 40 * SIDE),
        (pa.array([(1, None, None, [0, 20240115 + it, 0]) for it in SIDE.tolist()], VECTOR), SIDE),
    ],
)
def test_what_32_bits_would_merge_is_learned_and_saved(values, labels, tmp_path):
    rows = table(x=values, _label=labels + 0.0)
    recipe = regression([read("x", "number" if isinstance(values, np.ndarray) else "vector")])
    model, fitted = XGBoost().fit(recipe, rows, [])
    np.testing.assert_allclose(fitted.rows["_score_label"], labels, rtol=0, atol=0.01)
    files, folder = LocalFiles(), str(tmp_path)
    model.save(files, folder)
    loaded = XGBoost().load(recipe, files, folder).estimators[0]
    np.testing.assert_array_equal(loaded.predict(rows.rows), fitted.rows["_score_label"])


def test_ranks_keep_missing_values_and_give_their_values_back():
    rows = table(x=[0, 20240115, 20240116], _label=[0.0, 0, 1])
    [encoder] = XGBoost().fit(regression([read("x")]), rows, [])[0].encoders
    np.testing.assert_equal(encoder.encode(table(x=[None, -5, 20240116, np.inf]).rows).T, [[NAN, -1, 2, 3]])
    assert encoder.decode(0, 2) == 20240116


def test_ordinary_numbers_and_the_noise_of_arithmetic_are_left_alone():
    spread = np.random.default_rng(1).normal(1e9, 1e9, 5000)
    rows = table(x=spread, y=np.where(SIDE, 0.1 + 0.2, 0.3), _label=SIDE + 0.0)
    model, _ = XGBoost().fit(regression([read("x"), read("y")], n_estimators=1), rows, [])
    assert [it.levels for it in model.encoders] == [[], []]


def in_spark(spark, rows, folder):
    frame = spark.createDataFrame(rows.rows.to_pandas())
    return SparkTable(frame, Scratch(spark, LocalFiles(), str(folder)), len(rows.rows))


def test_spark_keeps_the_same_values_apart(spark, tmp_path):
    labels = 1_700_000_000.0 + 40 * SIDE
    rows = table(x=20240115 + SIDE + 8_000_000_000 * EVERY_OTHER, _label=labels)
    model, _ = XGBoostAnywhere().fit(regression([read("x")]), in_spark(spark, rows, tmp_path), [])
    np.testing.assert_allclose(model.score(rows, []).rows["_score_label"], labels, rtol=0, atol=0.01)


def noisy(noise=0.0, **more):
    random = np.random.default_rng(2)
    x, shop = random.random(2000), random.choice(["a", "b", None], 2000)
    return table(x=x, shop=shop, _label=x + (shop == "b") + random.normal(0, noise, 2000), **more)


@pytest.mark.parametrize("stopping", [{}, {"early_stopping_rounds": 5}])
@pytest.mark.parametrize(
    "params",
    [{"tree_method": "approx"}, {"tree_method": "exact"}, {"booster": "gblinear"}, {"booster": "dart"}],
)
def test_each_way_to_boost_learns_numbers_and_text_and_is_saved(params, stopping, tmp_path):
    rows = noisy()
    recipe = regression([read("x"), read("shop", "text")], n_estimators=80, **params, **stopping)
    model, fitted = XGBoost().fit(recipe, rows, [])
    np.testing.assert_allclose(fitted.rows["_score_label"], rows.rows["_label"], rtol=0, atol=0.05)
    leading = [it["name"] for it in model.insight(LABEL, (rows, rows))["importance"][:1]]
    assert leading == {"gblinear": [], "exact": ["shop=b"]}.get(next(iter(params.values())), ["shop"])
    files, folder = LocalFiles(), str(tmp_path)
    model.save(files, folder)
    loaded = XGBoost().load(recipe, files, folder).estimators[0]
    np.testing.assert_allclose(loaded.predict(rows.rows), fitted.rows["_score_label"], atol=1e-5)


def test_early_stopping_keeps_the_best_round_of_a_model_that_never_saw_the_held_rows():
    rows, inputs = noisy(1), [read("x"), read("shop", "text")]
    recipe = regression(inputs, n_estimators=200, early_stopping_rounds=5)
    [stopped], held = XGBoost().fit(recipe, rows, [])[0].estimators, held_here(recipe, rows)
    rounds = stopped.booster.num_boosted_rounds()
    assert (held.sum(), 1 < rounds < 30) == (200, True)

    def scores(trees):
        model, _ = XGBoost().fit(
            regression(inputs, n_estimators=trees), DriverTable(rows.rows.filter(~held)), []
        )
        return model.estimators[0].predict(rows.rows)

    np.testing.assert_array_equal(stopped.predict(rows.rows), scores(rounds))
    errors = [np.mean((scores(n) - rows.rows["_label"].to_numpy())[held] ** 2) for n in range(1, rounds + 5)]
    assert np.argmin(errors) == rounds - 1


@pytest.mark.parametrize("place", ["driver", "spark"])
def test_early_stopping_holds_out_whole_groups_or_else_the_latest_rows(place, request, tmp_path):
    recipe, times = regression([]), np.arange(2000).astype("datetime64[s]")[::-1].copy()

    def held(rows):
        if place == "driver":
            return np.flatnonzero(held_here(recipe, rows))
        marked = held_in_spark(recipe, in_spark(request.getfixturevalue("spark"), rows, tmp_path)).frame
        return np.sort(marked.where(HELD).toPandas()["_row"])

    assert held(noisy(_row_time=times)).tolist() == list(range(200))
    # The rows of these groups lie far apart, and the last ten of them to begin are the first ten.
    latest = held(noisy(_row_time=times, _group0=np.arange(2000) % 100))
    assert (len(latest), set(latest % 100)) == (200, set(range(10)))
    groups = np.bincount(held(noisy(_row_time=times[[0] * 2000], _group0=np.arange(2000) % 100)) % 100)
    assert set(groups) == {0, 20}
    with pytest.raises(BadModel, match="too few training rows or groups"):
        held(noisy(_group0=np.zeros(2000)))


def test_spark_stops_early_and_says_what_it_cannot_do(spark, tmp_path):
    rows = in_spark(spark, noisy(1), tmp_path)
    recipe = regression([read("x")], n_estimators=200, early_stopping_rounds=5, tree_method="approx")
    assert 1 < XGBoostAnywhere().fit(recipe, rows, [])[0].estimators[0].booster.num_boosted_rounds() < 30
    with pytest.raises(BadModel, match="train in the driver"):
        XGBoostAnywhere().fit(regression([read("x")], booster="gblinear"), rows, [])


@pytest.mark.parametrize("params", [{}, {"tree_method": "exact"}])
def test_a_weighted_ranker_stops_on_whole_queries(params):
    rows = noisy(_query0=np.arange(2000) % 100, _weight=np.ones(2000))
    rows = DriverTable(rows.rows.set_column(3, "_label", pa.array(np.round(rows.rows["x"].to_numpy() * 3))))
    recipe = regression([read("x")], n_estimators=200, early_stopping_rounds=3, **params)
    model, _ = XGBoost().fit(replace(recipe, task_name="ranking", query=["_query0"]), rows, [])
    assert model.estimators[0].booster.num_boosted_rounds() < 50


@pytest.mark.parametrize("rounds", [0, 1.5, "ten", True])
def test_a_wrong_patience_is_named(rounds):
    with pytest.raises(BadModel, match="Give a whole number of rounds"):
        XGBoost().fit(regression([read("x")], early_stopping_rounds=rounds), noisy(), [])
