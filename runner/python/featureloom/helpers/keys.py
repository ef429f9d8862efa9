"""Checks what a helper was given, and joins its result back by key."""

from collections.abc import Iterable, Sequence
from functools import reduce
from operator import and_

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import DataType, NumericType, StringType

from featureloom.columns import match, named, require
from featureloom.errors import FeatureloomError

Value = str | Column
Values = Value | Sequence[Value]


def listed(values: Values) -> list[Value]:
    return [values] if isinstance(values, str | Column) else list(values)


def require_spark(helper: str, *frames: object) -> None:
    for frame in frames:
        if not isinstance(frame, DataFrame):
            kind = f"{type(frame).__module__}.{type(frame).__name__}"
            remedy = "Annotate the extractor as `raw_data: pyspark.sql.DataFrame`, or call `.to_spark()`."
            raise FeatureloomError(
                "bad-argument", f"featureloom.{helper} takes PySpark frames, not {kind}. {remedy}"
            )


def column_of(frame: DataFrame, value: Value, owner: str) -> Column:
    return named(require(value, frame.columns, owner)) if isinstance(value, str) else value


def type_of(frame: DataFrame, column: Column) -> DataType:
    return frame.select(column).schema[0].dataType


def require_comparable(key: str, ours: DataType, theirs: DataType) -> None:
    """Spark would compare text with a number by casting, so that "007" and "7" both match 7."""
    if isinstance(ours, StringType) != isinstance(theirs, StringType) or (
        isinstance(ours, NumericType) != isinstance(theirs, NumericType)
    ):
        types = f"{ours.simpleString()} in the rows but {theirs.simpleString()} in the table"
        remedy = "Cast one of them, or declare its type under the dataset's `columns`."
        raise FeatureloomError("key-types", f'The key "{key}" is {types}. {remedy}')


def require_new(rows: DataFrame, names: Iterable[str], remedy: str) -> None:
    taken = list(rows.columns)
    for name in names:
        if match(name, taken):
            raise FeatureloomError("duplicate-column", f'There is a column "{name}" already. {remedy}')
        taken.append(name)


def key_names(count: int) -> list[str]:
    """Names under which keys cannot be mistaken for any of the user's columns."""
    return [f"_key{position}" for position in range(count)]


def as_keys(keys: Sequence[Column]) -> list[Column]:
    return [key.alias(name) for key, name in zip(keys, key_names(len(keys)), strict=True)]


def all_present(names: Iterable[str]) -> Column:
    return reduce(and_, (F.col(name).isNotNull() for name in names), F.lit(True))


def attach(rows: DataFrame, keys: Sequence[Column], found: DataFrame) -> DataFrame:
    """Adds the other columns of `found`, which has at most one row for each value of `as_keys(keys)`."""
    names = key_names(len(keys))
    return rows.select("*", *as_keys(keys)).join(found, names, "left").drop(*names)
