"""The small pieces of Spark that fitting and applying share."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from pyspark.sql import Column, DataFrame, SparkSession
from pyspark.sql import functions as F

from featureloom.columns import named

FEATURE, VALUE = "_feature", "_value"

_CELLS_PER_E_FOLD = 128
# Beyond the logarithm of the smallest double, so that the cells of the two signs never meet.
_CELL_OFFSET = 750 * _CELLS_PER_E_FOLD


@contextmanager
def in_small_methods(spark: SparkSession) -> Iterator[None]:
    """Spark would compile many features into one method, and Java only interprets one of over 8,000 bytes."""
    key = "spark.sql.codegen.hugeMethodLimit"
    before = str(spark.conf.get(key))
    spark.conf.set(key, 8000)
    try:
        yield
    finally:
        spark.conf.set(key, before)


def compiled_apart(rows: DataFrame) -> DataFrame:
    """The same partitions, but Spark compiles what follows by itself, so that each part can stay small enough."""
    return rows.coalesce(1 << 30)


def stacked(rows: DataFrame, values: dict[str, Column], keep: Sequence[str] = ()) -> DataFrame:
    """A row for each value that is not null, so that one pass serves any number of features."""
    kept = [named(name) for name in keep]
    narrow = rows.select(*kept, *(value.alias(name) for name, value in values.items()))
    return narrow.unpivot([*kept], list(values), FEATURE, VALUE).where(F.col(VALUE).isNotNull())


def cell_of(number: Column) -> Column:
    """Orders any doubles into few cells, each under 1% wide, however the rows are partitioned."""
    magnitude = F.floor(F.log(F.abs(number)) * _CELLS_PER_E_FOLD) + _CELL_OFFSET
    return F.coalesce(magnitude * F.signum(number).cast("long"), F.lit(0))


def literal_table(spark: SparkSession, rows: Sequence[object], fields: str) -> DataFrame:
    """Rows to join against. `createDataFrame` would start Python workers each time that they are read."""
    parsed = F.from_json(F.lit(json.dumps(rows)), f"array<struct<{fields}>>")
    return F.broadcast(spark.range(1, numPartitions=1).select(F.inline(parsed)))
