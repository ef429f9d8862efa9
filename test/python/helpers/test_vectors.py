import math

import pytest
from pyspark.ml.feature import VectorAssembler
from pyspark.ml.linalg import Vectors

from featureloom import append_features, explode_features, zero_features
from featureloom.errors import FeatureloomError


@pytest.fixture(scope="module")
def frame(spark):
    rows = [(Vectors.dense(1, 2), 5, "x"), (Vectors.sparse(2, {1: 4}), None, "y"), (None, 7, "z")]
    plain = spark.createDataFrame(rows, ["features", "age", "query"])
    return plain.withMetadata("features", {"features": ["title", "a.b"], "wiki": "en"})


def slots(frame):
    return [None if row.features is None else list(row.features.toArray()) for row in frame.collect()]


def test_appended_features_keep_their_names_through_parquet(spark, frame, tmp_path):
    append_features(frame, "age").coalesce(1).write.parquet(str(tmp_path / "set"))
    stored = spark.read.parquet(str(tmp_path / "set"))
    assert stored.schema["features"].metadata == {"features": ["title", "a.b", "age"], "wiki": "en"}
    assert slots(stored) == [[1, 2, 5], pytest.approx([0, 4, math.nan], nan_ok=True), None]
    assert stored.columns == frame.columns


def test_zeroed_features_keep_their_slots(frame):
    zeroed = zero_features(frame, "a.b")
    assert slots(zeroed) == [[1, 0], [0, 0], None]
    assert zeroed.schema["features"].metadata == frame.schema["features"].metadata


def test_exploded_features_are_float_columns(frame):
    exploded = explode_features(frame)
    assert exploded.dtypes[3:] == [("title", "float"), ("a.b", "float")]
    assert [row[3:] for row in exploded.collect()] == [(1, 2), (0, 4), (None, None)]


def test_an_assembled_vector_has_names_too(spark):
    columns = spark.createDataFrame([(1.0, 2.0, 3.0)], ["a", "b", "c"])
    assembled = VectorAssembler(inputCols=["b", "a"], outputCol="features").transform(columns)
    assert append_features(assembled, "c").schema["features"].metadata == {"features": ["b", "a", "c"]}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda frame: zero_features(frame, "titel"), 'Did you mean "title"'),
        (lambda frame: append_features(frame, "age", "age"), 'has "age" already'),
        (lambda frame: append_features(frame, "query"), "not a number"),
        (lambda frame: explode_features(frame.withMetadata("features", {"wiki": "en"})), "with named slots"),
    ],
)
def test_refuses(frame, call, message):
    with pytest.raises(FeatureloomError, match=message):
        call(frame)


def test_names_that_do_not_fit_the_vector_stop_the_run(frame):
    with pytest.raises(Exception, match="has 2 slots but 1 names"):
        explode_features(frame.withMetadata("features", {"features": ["title"]})).collect()
