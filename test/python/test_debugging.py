import pandas as pd
import pyarrow.parquet as pq
import pytest

from featureloom.debugging.frames import MOST_ROWS, save


def saved(value, folder):
    file = folder / "it's.parquet"
    is_cut = save(value, {}, bytes(file).hex())
    return is_cut, pq.read_table(file).to_pydict()


def test_a_frame_keeps_its_named_index_and_repeated_names(tmp_path):
    frame = pd.DataFrame([[1, 2]], columns=["a", "a"], index=pd.Index([7], name="_row"))
    assert saved(frame, tmp_path) == (False, {"_row": [7], "a": [1], "a_3": [2]})


def test_a_long_series_is_cut_and_says_so(tmp_path):
    assert saved(pd.Series(range(MOST_ROWS + 1), name="n"), tmp_path) == (True, {"n": list(range(MOST_ROWS))})


def test_other_values_are_refused(tmp_path):
    with pytest.raises(TypeError, match="of type int"):
        saved(3, tmp_path)
