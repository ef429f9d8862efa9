"""Saves a frame for the viewer, while the debugger holds the code that made it."""

import os
from collections.abc import Iterable

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from pyspark.sql import Column, DataFrame

from featureloom.debugging.workers import unobserved

MOST_ROWS = 10_000


def save(value: object, names: dict[str, object], file_in_hex: str) -> bool:
    """True if there are more rows than it saved. In hex, a path needs no quoting.

    A Column is shown beside `raw_data`, if that is among the `names`.
    """
    rows = names.get("raw_data")
    if isinstance(value, Column) and isinstance(rows, DataFrame):
        value = rows.select(value, "*")
    with unobserved():
        table = _first_rows(value, MOST_ROWS + 1)
    pq.write_table(table.slice(0, MOST_ROWS), os.fsdecode(bytes.fromhex(file_in_hex)))
    return len(table) > MOST_ROWS


def _first_rows(value: object, count: int) -> pa.Table:
    if isinstance(value, DataFrame):
        frame = value.limit(count).toDF(*_distinct(value.columns))
        # pandas would turn whole numbers into floats beside a null, and round the long ones.
        if hasattr(frame, "toArrow"):
            return frame.toArrow()
        return pa.Table.from_pylist([row.asDict(recursive=True) for row in frame.collect()])
    if type(value).__module__.startswith("pyspark.pandas") and hasattr(value, "head"):
        value = value.head(count).to_pandas()
    if not isinstance(value, pd.DataFrame | pd.Series):
        raise TypeError(
            f"The viewer shows frames, Series and Columns, but this is of type {type(value).__name__}."
        )
    held = pd.DataFrame(value.head(count))
    held = held.reset_index(drop=not any(held.index.names), allow_duplicates=True)
    return pa.Table.from_pandas(held.set_axis(_distinct(held.columns), axis=1), preserve_index=False)


def _distinct(columns: Iterable[object]) -> list[str]:
    """A join can leave two columns of one name, which Parquet cannot hold."""
    names = [str(name) for name in columns]
    return [f"{name}_{at + 1}" if name in names[:at] else name for at, name in enumerate(names)]
