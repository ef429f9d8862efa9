"""Finds the same row in two readings of a dataset."""

from pyspark.sql import Column, DataFrame, Window
from pyspark.sql import functions as F

from featureloom.columns import ROW, ROW_TIME, hashable, named

TWIN = "_twin"


def twins(ours: DataFrame, theirs: DataFrame, columns: list[str]) -> DataFrame:
    """`_row` of ours, and as `TWIN` that of theirs with the same time and values. Copies are paired one to one."""
    our_types, their_types = dict(ours.dtypes), dict(theirs.dtypes)
    columns = [name for name in columns if our_types[name] == their_types[name]]

    mine, others = (
        rows.select(F.col(ROW).alias(row), content_of(rows, [ROW_TIME, *columns]).alias("_content"))
        for rows, row in ((ours, ROW), (theirs, TWIN))
    )
    [(most_copies,)] = others.groupBy("_content").count().agg(F.max("count")).collect()
    # Numbering the copies sorts all of ours, which may be very many.
    if most_copies is None:
        return ours.select(ROW, F.col(ROW).alias(TWIN)).limit(0)
    if most_copies == 1:
        return mine.join(others, "_content").groupBy(TWIN).agg(F.min(ROW).alias(ROW)).select(ROW, TWIN)
    return _numbered(mine, ROW).join(_numbered(others, TWIN), ["_content", "_copy"]).select(ROW, TWIN)


def _numbered(keyed: DataFrame, row: str) -> DataFrame:
    return keyed.withColumn("_copy", F.row_number().over(Window.partitionBy("_content").orderBy(row)))


def content_of(rows: DataFrame, columns: list[str]) -> Column:
    # Spark's hash passes over a null, so it would not tell which of two columns holds the value.
    values = (it for name in columns for it in (hashable(rows, name), named(name).isNull()))
    return F.xxhash64(*values)
