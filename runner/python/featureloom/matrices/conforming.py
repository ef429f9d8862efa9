"""Holds new rows to the types that a matrix was fitted on. Spark would cast them silently, or give nulls."""

from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from featureloom.columns import match, named
from featureloom.contract import MatrixFit, MatrixProblem, MatrixSource
from featureloom.matrices.expressions import Extract, inspect, problem, refuse
from featureloom.matrices.types import INTEGERS, stands_in


def conform(rows: DataFrame, matrix: MatrixSource, fit: MatrixFit) -> tuple[DataFrame, list[Extract]]:
    problems: dict[str, MatrixProblem] = {}

    def mistyped(feature: str, what: str, given: str, fitted: str) -> None:
        message = f"{what} is {given} in this data, but was {fitted} when the matrix was fitted."
        remedy = "Convert the data, or give the type under the dataset's `columns`."
        problems[feature] = problem(matrix, feature, f"{message} {remedy}", code="column-type")

    for feature, fitted in zip(matrix["definition"], fit["features"], strict=True):
        for read, type_ in fitted["reads"].items():
            name = match(read, rows.columns)
            given = rows.schema[name].dataType.simpleString() if name else type_
            if name is None or given == type_:
                continue
            is_suitable = stands_in(given, type_, feature)
            # A text file's column has no type of its own where it is empty, or holds whole numbers only.
            if given in INTEGERS and type_ == "double":
                rows = rows.withColumn(name, named(name).cast(type_))
            elif not is_suitable and _is_empty(rows, name):
                rows = rows.withColumn(name, F.lit(None).cast(type_))
            elif not is_suitable:
                mistyped(feature["name"], f'The column "{name}"', given, type_)

    sound = [feature for feature in matrix["definition"] if feature["name"] not in problems]
    extracts, unusable = inspect(rows, {**matrix, "definition": sound, "fit": fit})
    types = {fitted["name"]: fitted["type"] for fitted in fit["features"]}
    for extract in extracts:
        if not stands_in(extract.type, types[extract.name], extract.feature):
            mistyped(extract.name, f"`{extract.feature['extract']}`", extract.type, types[extract.name])
    if problems or unusable:
        raise refuse(*problems.values(), *unusable)
    return rows, extracts


def _is_empty(rows: DataFrame, name: str) -> bool:
    return rows.where(named(name).isNotNull()).isEmpty()
