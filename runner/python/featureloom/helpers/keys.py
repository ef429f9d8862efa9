"""Checks what a helper was given, and joins its result back by key."""

import sys
from collections.abc import Iterable, Sequence
from functools import reduce
from operator import and_

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import BooleanType, DataType, DecimalType, IntegralType, NumericType, StringType

from featureloom.columns import exact_below, match, named, require
from featureloom.errors import FeatureloomError
from featureloom.missing import can_be_nan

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


def is_number(type_: DataType) -> bool:
    return isinstance(type_, NumericType | BooleanType)


def require_number(type_: DataType) -> None:
    if not is_number(type_):
        remedy = "Give a number or a condition."
        raise FeatureloomError("bad-argument", f"`of` is of type {type_.simpleString()}. {remedy}")


def number(frame: DataFrame, column: Column) -> Column:
    """As a double, with NaN as null."""
    require_number(type_of(frame, column))
    return F.nanvl(column.cast("double"), F.lit(None))


def key_of(frame: DataFrame, column: Column) -> Column:
    return _without_nan(column, type_of(frame, column))


def _without_nan(key: Column, type_: DataType) -> Column:
    """Spark would match one NaN with another."""
    return F.nanvl(key, F.lit(None)) if can_be_nan(type_) else key


def comparable_keys(
    name: str, rows: DataFrame, ours: Column, table: DataFrame, theirs: Column
) -> tuple[Column, Column]:
    """Spark would compare by casting, so that "007" matches 7, and one double matches hundreds of long ids."""
    our_type, their_type = type_of(rows, ours), type_of(table, theirs)
    types = f'The key "{name}" is {our_type.simpleString()} in the rows but {their_type.simpleString()} in the table'
    if any(isinstance(our_type, kind) != isinstance(their_type, kind) for kind in (StringType, NumericType)):
        remedy = "Cast one of them, or declare its type under the dataset's `columns`."
        raise FeatureloomError("key-types", f"{types}. {remedy}")
    for frame, key, type_, other in (
        (rows, ours, our_type, their_type),
        (table, theirs, their_type, our_type),
    ):
        is_exact = isinstance(other, IntegralType | DecimalType)
        if is_exact and can_be_nan(type_) and (rounded := _first_rounded(frame, key, type_)):
            raise FeatureloomError(
                "key-types",
                f"{types}, and a {type_.simpleString()} as large as {rounded:.0f} has lost its last digits. Store "
                'the key as a whole number; pandas keeps one with missing values as `dtype="Int64"`.',
            )
    return _without_nan(ours, our_type), _without_nan(theirs, their_type)


def _first_rounded(frame: DataFrame, key: Column, type_: DataType) -> float | None:
    found = frame.where(F.abs(key).between(exact_below(type_), sys.float_info.max)).select(key).take(1)
    return float(found[0][0]) if found else None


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
