"""Finds the same row in two readings of a dataset."""

from pyspark.sql import Column, DataFrame, Window
from pyspark.sql import functions as F

from featureloom.columns import ROW, ROW_TIME, hashable, named

TWIN = "_twin"


def twins(ours: DataFrame, theirs: DataFrame, columns: list[str]) -> DataFrame:
    """`_row` of ours, and as `TWIN` that of theirs with the same time and values. Copies are paired one to one."""
    our_types, their_types = dict(ours.dtypes), dict(theirs.dtypes)
    columns = [name for name in columns if our_types[name] == their_types[name]]

    def identified(rows: DataFrame, row: str) -> DataFrame:
        keyed = rows.select(F.col(ROW).alias(row), content_of(rows, [ROW_TIME, *columns]).alias("_content"))
        return keyed.withColumn("_copy", F.row_number().over(Window.partitionBy("_content").orderBy(row)))

    return identified(ours, ROW).join(identified(theirs, TWIN), ["_content", "_copy"]).select(ROW, TWIN)


def content_of(rows: DataFrame, columns: list[str]) -> Column:
    # Spark's hash passes over a null, so it would not tell which of two columns holds the value.
    values = (it for name in columns for it in (hashable(rows, name), named(name).isNull()))
    return F.xxhash64(*values)
