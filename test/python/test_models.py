from dataclasses import replace
from datetime import datetime

import numpy as np
import pyarrow as pa
import pytest

from featureloom.errors import FeatureloomError
from featureloom.models.encoding import encode, fit_encoders
from featureloom.models.formula import Design
from featureloom.models.inputs import ModelInput
from featureloom.models.learners import fit_trees
from featureloom.models.recipe import Recipe
from featureloom.tables.driver_table import DriverTable, in_row_order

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
        return fit_trees(recipe, DriverTable(in_row_order(pa.concat_tables(parts))), [])[1].rows

    shuffled = [rows.take(part) for part in np.array_split(random.permutation(500), 7)]
    assert scores(recipe, shuffled).equals(scores(recipe, [rows]))
    assert not scores(replace(recipe, seed=2), [rows]).equals(scores(recipe, [rows]))
