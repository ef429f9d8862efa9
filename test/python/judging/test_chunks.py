"""Many rows are binned and measured chunk by chunk, which must come to the same."""

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from in_memory import SMALL, InMemory

from featureloom.files.filesystem import LocalFiles
from featureloom.models import in_driver
from featureloom.tables import driver_table, stored


@pytest.mark.parametrize("more", [{}, {"early_stopping_rounds": 3}])
def test_a_verdict_is_the_same_in_chunks(monkeypatch, more):
    random = np.random.default_rng(3)
    size, kind = random.integers(0, 40, 3000), random.choice(["a", "b", "c"], 3000)
    columns = {
        "size": size,
        "kind": kind,
        "_weight": random.integers(1, 4, 3000).astype(float),
        "_label": (random.random(3000) < size / 80 + 0.3 * (kind == "a")).astype(float),
    }

    def judged():
        examples = InMemory(columns, np.arange(3000) >= 2000, params={**SMALL, **more})
        return examples.evaluate(["size"], ["size", "kind"]).overall

    whole = judged()
    for module in (driver_table, in_driver):
        monkeypatch.setattr(module, "CHUNK_ROWS", 300)
    chunked = judged()
    assert whole["verdict"] == chunked["verdict"] == "better"
    assert chunked["delta"] == pytest.approx(whole["delta"])
    for side in ("train", "test"):
        assert chunked["candidate"][side] == pytest.approx(whole["candidate"][side])


@pytest.mark.parametrize(
    ("last", "bits"), [(7, 8), (None, 8), (-300, 16), (2**20, 32), (2**31, 64), (0.5, 64), (np.nan, 64)]
)
def test_a_column_is_narrowed_only_where_every_value_stays(last, bits):
    values = pa.chunked_array([[1.0] * 2000, [last]], pa.float64())
    narrowed = stored._narrowed(values)
    assert narrowed.type.bit_width == bits
    np.testing.assert_array_equal(narrowed.to_numpy(), values.to_numpy())


def test_parts_are_read_in_row_order(tmp_path):
    for name, ids in {"a": [5, 1], "b": [3, 0]}.items():
        pq.write_table(pa.table({"_row": ids, "x.y": [it * 2 for it in ids]}), tmp_path / f"{name}.parquet")
    read = stored.read_rows(LocalFiles(), str(tmp_path), ["x.y"])
    assert read.to_pydict() == {"_row": [0, 1, 3, 5], "x.y": [0, 2, 6, 10]}
