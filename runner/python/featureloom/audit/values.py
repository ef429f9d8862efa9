"""A feature's values in the driver, and whether two runs gave the same. They are floats or text, by `_row`."""

import math
import re

import numpy as np
import pandas as pd
import pyarrow as pa
from pyspark.sql.types import BooleanType, FloatType, NumericType, StringType, StructField

from featureloom.columns import ROW, quoted

# Sums taken in another order differ by about this much of their size, or of the column's spread.
_ROUNDING, _FLOAT_ROUNDING, _OF_SPREAD = 1e-9, 1e-6, 1e-6
_FRACTION = re.compile(r"-?\d+\.\d+(?:E-?\d+)?")
_SEPARATORS = re.compile(r"[\s,;|()\[\]{}]+")
_LONGEST_SHOWN = 40


def is_number(field: StructField) -> bool:
    return isinstance(field.dataType, NumericType | BooleanType)


def is_simple(field: StructField) -> bool:
    """Whether Arrow reads from the store what `comparable` gives."""
    return is_number(field) or isinstance(field.dataType, StringType)


def comparable(field: StructField, columns: list[str]) -> str:
    """As SQL."""
    value = quoted(field.name) if field.name in columns else "NULL"
    return f"CAST({value} AS {'DOUBLE' if is_number(field) else 'STRING'}) AS {quoted(field.name)}"


def as_values(table: pa.Table, fields: list[StructField]) -> pd.DataFrame:
    columns = {
        it.name: (
            table[it.name].cast(pa.float64(), safe=False) if is_number(it) else table[it.name]
        ).to_numpy()
        for it in fields
    }
    return pd.DataFrame(columns, index=table[ROW].to_numpy())


class Reference:
    """What a feature gives on inputs that are not changed."""

    def __init__(self, values: pd.DataFrame, fields: list[StructField]) -> None:
        self.values = values
        self._rounding = {
            it.name: _FLOAT_ROUNDING if it.dataType == FloatType() else _ROUNDING for it in fields
        }
        self.spreads = {it.name: _spread(values[it.name]) for it in fields if is_number(it)}

    def moved(self, other: pd.DataFrame) -> pd.DataFrame:
        """True for each value that differs. A row that the other run lost has nulls there."""
        once = other[~other.index.duplicated()].reindex(self.values.index)
        return pd.DataFrame(
            {name: self._differs(name, once[name]) for name in once.columns}, index=self.values.index
        )

    def slack(self, name: str) -> "pd.Series[float]":
        size = self.values[name].abs().replace(np.inf, 0)
        return self._rounding[name] * size + _OF_SPREAD * self.spreads[name]

    def _differs(self, name: str, other: "pd.Series[float]") -> "pd.Series[bool]":
        own = self.values[name]
        differs = (own != other) & ~(own.isna() & other.isna())
        if name in self.spreads:
            return differs & ~((own - other).abs() <= self.slack(name))
        pairs = zip(own[differs], other[differs], strict=True)
        differs[differs] = np.array([not _is_same_text(*it) for it in pairs], bool)
        return differs


def value_at(values: pd.DataFrame, row: int, column: str) -> str:
    """For people to read."""
    found = values.loc[values.index == row, column]
    if found.empty or pd.isna(value := found.iloc[0]):
        return "null"
    if isinstance(value, str):
        return f'"{value[:_LONGEST_SHOWN]}{"…" if value[_LONGEST_SHOWN:] else ""}"'
    return f"{value:.0f}" if value % 1 == 0 and abs(value) < 1e15 else f"{value:.7g}"


def _spread(values: "pd.Series[float]") -> float:
    finite = values[np.isfinite(values)].to_numpy()
    with np.errstate(all="ignore"):
        spread = float(finite.std()) if len(finite) else 0
    return spread if math.isfinite(spread) else 0


def _is_same_text(first: object, second: object) -> bool:
    """Lists, maps and vectors come as text. Spark promises no order of their items, nor their last digits."""
    if not (isinstance(first, str) and isinstance(second, str)):
        return False
    words = [sorted(_SEPARATORS.split(_FRACTION.sub("0.0", it))) for it in (first, second)]
    ours, theirs = (sorted(map(float, _FRACTION.findall(it))) for it in (first, second))
    return (
        words[0] == words[1]
        and len(ours) == len(theirs)
        and np.allclose(ours, theirs, _FLOAT_ROUNDING, 1e-12)
    )
