"""Finds the column that each feature sets on each row, in Spark's own expressions."""

from collections import defaultdict
from dataclasses import dataclass

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from featureloom.contract import MatrixColumn, MatrixFit, MatrixSource, ValueColumn
from featureloom.matrices.conforming import conform
from featureloom.matrices.expressions import Extract, with_extracts
from featureloom.matrices.tables import compiled_apart, literal_table
from featureloom.matrices.types import INTEGERS

# Up to here, comparing with each value in turn is quicker than a join.
_MOST_COMPARED = 24


@dataclass(frozen=True)
class Encoded:
    """One feature's part of a row."""

    feature: str
    columns: list[MatrixColumn]
    # Which of `columns` is set, from 0, or null if none is.
    position: Column
    value: Column


def encode(source: DataFrame, matrix: MatrixSource, fit: MatrixFit) -> tuple[DataFrame, list[Encoded]]:
    """The same rows in the same order, and expressions on them for each feature that has columns."""
    rows, extracts = conform(source, matrix, fit)
    rows = with_extracts(rows, extracts)
    columns_of = defaultdict(list)
    for column in fit["columns"]:
        columns_of[column["feature"]].append(column)
    encoded, positions = [], {}
    for extract in extracts:
        if not (columns := columns_of[extract.name]):
            continue
        extracted, value = F.col(extract.column), F.lit(1.0)
        if extract.feature["transform"] == "identity":
            position, value = F.when(extracted.isNotNull(), 0), extracted.cast("double")
        elif extract.feature["transform"] == "bins":
            edges = [it["low"] for it in columns if it["kind"] == "bin" and it["low"] is not None]
            position = F.when(extracted.isNotNull(), F.expr(_bisection(f"double({extract.column})", edges)))
        else:
            rows, position = _look_up(rows, extract, [it for it in columns if it["kind"] == "value"])
            if columns[-1]["kind"] == "other":
                position = F.coalesce(position, F.lit(len(columns) - 1))
        positions[f"{extract.column}_position"] = position
        encoded.append(Encoded(extract.name, columns, F.col(f"{extract.column}_position"), value))
    return compiled_apart(compiled_apart(rows).withColumns(positions)), encoded


def _bisection(number: str, edges: list[float], below: int = 0) -> str:
    if not edges:
        return str(below)
    middle = len(edges) // 2
    lower, upper = (
        _bisection(number, edges[:middle], below),
        _bisection(number, edges[middle + 1 :], below + middle + 1),
    )
    return f"if({number} < {float(edges[middle])!r}D, {lower}, {upper})"


def _look_up(rows: DataFrame, extract: Extract, columns: list[ValueColumn]) -> tuple[DataFrame, Column]:
    # A kept value need not fit the narrower integers of these rows.
    type_ = "bigint" if extract.type in INTEGERS else extract.type
    value, texts = F.col(extract.column).cast(type_), [str(column["value"]) for column in columns]
    if not texts:
        return rows, F.lit(None).cast("int")
    if len(texts) <= _MOST_COMPARED:
        known = F.array(*map(F.lit, texts)).cast(f"array<{type_}>")
        return rows, F.nullif(F.call_function("array_position", known, value), F.lit(0)).cast("int") - 1
    key, found = f"{extract.column}_key", f"{extract.column}_found"
    pairs = [{"text": text, "at": at} for at, text in enumerate(texts)]
    table = literal_table(rows.sparkSession, pairs, "text: string, at: int")
    table = table.select(F.col("text").cast(type_).alias(key), F.col("at").alias(found))
    return rows.join(table, value == F.col(key), "left"), F.col(found)
