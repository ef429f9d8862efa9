"""Saves a frame for the viewer, while the debugger holds the code that made it."""

import os

import pandas as pd
from pyspark.sql import Column, DataFrame

from featureloom.debugging.workers import unobserved

MOST_ROWS = 10_000


def save(value: object, names: dict[str, object], file_in_hex: str) -> None:
    """A Column is shown beside `raw_data`, if that is among the `names`. In hex, a path needs no quoting."""
    rows = names.get("raw_data")
    if isinstance(value, Column) and isinstance(rows, DataFrame):
        value = rows.select(value, "*")
    with unobserved():
        frame = _first_rows(value)
    _storable(frame).to_parquet(os.fsdecode(bytes.fromhex(file_in_hex)), index=False)


def _first_rows(value: object) -> pd.DataFrame:
    if isinstance(value, DataFrame):
        return pd.DataFrame(value.limit(MOST_ROWS).toPandas())
    if type(value).__module__.startswith("pyspark.pandas") and hasattr(value, "head"):
        value = value.head(MOST_ROWS).to_pandas()
    if not isinstance(value, pd.DataFrame | pd.Series):
        raise TypeError(
            f"The viewer shows frames, Series and Columns, but this is of type {type(value).__name__}."
        )
    frame = pd.DataFrame(value.head(MOST_ROWS))
    return frame.reset_index(drop=not any(frame.index.names), allow_duplicates=True)


def _storable(frame: pd.DataFrame) -> pd.DataFrame:
    """A join leaves two columns of one name, which Parquet cannot hold, and Arrow knows no vector of Spark's."""
    names = [str(name) for name in frame.columns]
    frame.columns = pd.Index([f"{it}_{at + 1}" if it in names[:at] else it for at, it in enumerate(names)])
    for name in frame.columns[frame.dtypes == "object"]:
        if any(hasattr(cell, "toArray") for cell in frame[name]):
            frame[name] = [cell if cell is None else cell.toArray() for cell in frame[name]]
    return frame
