"""Gives a test set, or rows to score, the types of the training rows. Spark would find a common type silently."""

from collections.abc import Mapping
from dataclasses import dataclass

from pyspark.errors import AnalysisException
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql import types as T

from featureloom.columns import exact_below, match, named, quoted
from featureloom.missing import can_be_nan
from featureloom.reporting import Warn

_TIMES = T.DateType | T.TimestampType | T.TimestampNTZType
_EPOCH = "TIMESTAMP_NTZ'1970-01-01 00:00:00'"


@dataclass(frozen=True)
class AsTrained:
    # By training's name. A column that the rows lack is in neither.
    columns: dict[str, Column]
    # Why a column cannot be had.
    misfits: dict[str, str]


@dataclass(frozen=True)
class _Conversion:
    given: T.StructField
    trained: T.StructField
    value: Column
    # True where a value has no counterpart in training's type, and where its counterpart is only near it.
    fails: Column
    rounds: Column


def as_trained(
    given: DataFrame, trained: list[T.StructField], origin: str, misfits: Mapping[str, str], warn: Warn
) -> AsTrained:
    """Looks at the values, in one job, only if a type differs. `misfits` are those that reading has found."""
    result, conversions, schema = AsTrained({}, {}), [], given.schema
    for field in trained:
        if (name := match(field.name, schema.names)) is None:
            continue
        if name in misfits:
            result.misfits[field.name] = misfits[name]
        elif schema[name].dataType.simpleString() == field.dataType.simpleString():
            result.columns[field.name] = named(name)
        else:
            conversions.append(_conversion(given, schema[name], field))
    if not conversions:
        return result

    def example(it: _Conversion, condition: Column) -> Column:
        return F.min(F.when(condition, named(it.given.name).cast("string")))

    examples = (F.struct(example(it, it.fails), example(it, it.rounds)) for it in conversions)
    for it, (failed, rounded) in zip(conversions, given.agg(*examples).collect()[0], strict=True):
        name, type_ = it.trained.name, it.trained.dataType.simpleString()
        fault = (
            f'{origin}, column "{it.given.name}": "{(failed or rounded or "")[:60]}" is not of type '
            f"{type_}, as the column was in training"
        )
        if failed is not None:
            result.misfits[name] = f"{fault}. Write it as training's files do."
        elif rounded is not None:
            warn(
                "column-type",
                f"{fault}. To round nothing, it stays {it.given.dataType.simpleString()}.",
            )
            result.columns[name] = named(it.given.name)
        else:
            result.columns[name] = it.value
    return result


def _conversion(rows: DataFrame, given: T.StructField, trained: T.StructField) -> _Conversion:
    column, found, wanted = named(given.name), given.dataType, trained.dataType
    sql = _cast(quoted(given.name), found, wanted)
    value = F.expr(sql).cast(wanted)
    fails, rounds = column.isNotNull() & value.isNull(), F.lit(False)
    is_changed = ~F.expr(_cast(sql, wanted, found)).eqNullSafe(column)
    if isinstance(wanted, T.IntegralType | T.DecimalType) and isinstance(found, T.NumericType):
        fails, rounds = (
            (F.abs(column) >= exact_below(found) if can_be_nan(found) else F.lit(False)),
            is_changed,
        )
    elif isinstance(wanted, T.DateType) and isinstance(found, _TIMES):
        rounds = is_changed
    elif isinstance(found, T.NumericType) and isinstance(wanted, T.BooleanType):
        fails = is_changed
    elif isinstance(found, T.ArrayType | T.StructType) and not isinstance(wanted, T.StringType):
        # Maps cannot be compared, and floats are meant to round.
        fails = fails if any(it in wanted.simpleString() for it in ("map<", "float")) else is_changed
    try:
        rows.select(value, fails, rounds)
    except AnalysisException:
        return _Conversion(given, trained, F.lit(None).cast(wanted), column.isNotNull(), F.lit(False))
    return _Conversion(given, trained, value, fails, rounds)


def _cast(sql: str, found: T.DataType, wanted: T.DataType, depth: int = 0) -> str:
    """Null where there is no such value. Spark's own cast pairs a struct's fields by position."""
    if found.simpleString() == wanted.simpleString():
        return sql
    if isinstance(found, T.StructType) and isinstance(wanted, T.StructType):
        names = [(match(it.name, found.names), it) for it in wanted]
        values = (
            f"{_cast(f'({sql}).{quoted(name)}', found[name].dataType, it.dataType, depth) if name else 'NULL'}"
            f" AS {quoted(it.name)}"
            for name, it in names
        )
        return f"if({sql} IS NULL, NULL, struct({', '.join(values)}))"
    if isinstance(found, T.ArrayType) and isinstance(wanted, T.ArrayType):
        item = f"_item{depth}"
        return f"transform({sql}, {item} -> {_cast(item, found.elementType, wanted.elementType, depth + 1)})"
    # In a file, a time without a zone is UTC, whatever the session's zone is.
    if isinstance(found, T.TimestampType) and isinstance(wanted, T.TimestampNTZType):
        return f"({_EPOCH} + unix_micros({sql}) * INTERVAL '0.000001' SECOND)"
    if isinstance(found, T.TimestampNTZType) and isinstance(wanted, T.TimestampType):
        return f"timestamp_micros(bigint(cast({sql} - {_EPOCH} AS decimal(26, 6)) * 1000000))"
    if _is_text(found) or _is_text(wanted) or _kind(found) == _kind(wanted):
        return f"try_cast({sql} AS {wanted.simpleString()})"
    # Such as a number for a time: nothing says what it counts.
    return "NULL"


def _is_text(type_: T.DataType) -> bool:
    return isinstance(type_, T.StringType)


def _kind(type_: T.DataType) -> str:
    if isinstance(type_, T.NumericType | T.BooleanType):
        return "number"
    return "time" if isinstance(type_, _TIMES) else type_.typeName()
