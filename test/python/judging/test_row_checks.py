import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from featureloom.judging import row_checks
from featureloom.judging.row_checks import copied_rows, sample_of, telling_ids
from featureloom.tables.driver_table import DriverTable


def patients(count=2000, seed=0):
    random = np.random.default_rng(seed)
    weight = random.normal(75, 12, count).round(1)
    return pd.DataFrame(
        {
            "age": pd.Series(random.integers(18, 90, count)).where(random.random(count) > 0.1),
            "weight": weight,
            "pressure": random.normal(120, 15, count).round(2),
            "ward": random.choice(["north", "south", "east", None], count),
            "_label": (weight + random.normal(0, 12, count) > 85) + 0.0,
        }
    )


def table(rows):
    return DriverTable(pa.Table.from_pandas(rows.assign(_row=np.arange(len(rows))), preserve_index=False))


def copies_in(rows):
    """With a random fifth for the test."""
    is_test = np.random.default_rng(1).random(len(rows)) < 0.2
    train, test, columns = table(rows[~is_test]), table(rows[is_test]), list(rows.columns.drop("_label"))
    return copied_rows(sample_of(train), (train, test), columns, ["_label"], int((~is_test).sum()))


def ids_in(rows, *ids, has_classes=False):
    return telling_ids(sample_of(table(rows)), list(ids), ["_label"], has_classes=has_classes)


def oversampled():
    rows = patients()
    return pd.concat([rows, *[rows[rows["_label"] == 1]] * 2], ignore_index=True)


def test_oversampling_before_the_split_is_named_even_if_each_copy_has_a_new_id():
    rows = oversampled()
    message = copies_in(rows)
    assert int(message.split("%")[0]) == pytest.approx(100 * rows["_label"].mean(), abs=5)
    assert copies_in(rows.assign(id=rows.index)) == message
    assert copies_in(rows.assign(id=[f"p{it}" for it in rows.index])) == message


def test_on_many_rows_a_share_of_them_tells_as_much(monkeypatch):
    whole = copies_in(oversampled())
    monkeypatch.setattr(row_checks, "_MOST_HASHES", 1000)
    assert int(copies_in(oversampled()).split("%")[0]) == pytest.approx(int(whole.split("%")[0]), abs=8)


@pytest.mark.parametrize("seed", range(10))
def test_ordinary_rows_bring_no_warning(seed):
    rows = patients([40, 300, 5000][seed % 3], seed)
    assert copies_in(rows) is None
    assert copies_in(rows[["age", "ward", "_label"]]) is None
    assert ids_in(rows.assign(id=rows.index), "id") == []


@pytest.mark.parametrize("rate", [0.5, 0.02])
def test_rows_that_are_alike_because_they_describe_one_thing_are_no_copies(rate):
    random = np.random.default_rng(2)
    visits = patients(300).sample(6000, replace=True, random_state=3)
    assert copies_in(visits.assign(_label=(random.random(6000) < rate) + 0.0)) is None


def test_a_file_that_is_sorted_by_its_label_is_named():
    [message] = ids_in(patients().sort_values("_label"))
    assert message.startswith("A row's position in the file predicts the label")


@pytest.mark.parametrize("spelled", [int, "P{:05}".format])
def test_an_id_that_was_given_by_outcome_is_named(spelled):
    rows = patients()
    rows["id"] = [spelled(int(it)) for it in rows.index + 10_000 * rows["_label"]]
    [message] = ids_in(rows, "id")
    assert message.startswith("The id id predicts the label")


def test_each_class_is_tried():
    rows = patients().assign(_label=["b"] * 600 + ["a", "c"] * 700)
    assert len(ids_in(rows, has_classes=True)) == 1
    assert ids_in(rows.sample(frac=1, random_state=0), has_classes=True) == []


def test_an_order_that_follows_time_is_only_drift():
    rows = patients().assign(id=np.arange(2000), _label=np.arange(2000.0))
    assert len(ids_in(rows, "id")) == 2
    assert ids_in(rows.assign(_row_time=np.arange(2000) // 10), "id") == []
