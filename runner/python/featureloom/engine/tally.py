"""Counts and checksums that Spark takes while it writes, at no extra job."""

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from featureloom.columns import ROW, named


def checksum(hashed: Column) -> Column:
    """Independent of order. 31 bits a row leave room for four billion rows."""
    return F.coalesce(F.sum(F.shiftrightunsigned(hashed, 33)), F.lit(0))


def row_hash() -> Column:
    return F.xxhash64(F.col(ROW))


def hashable(frame: DataFrame, name: str) -> Column:
    """Spark refuses to hash maps and variants, but not their text."""
    type_ = frame.schema[name].dataType.simpleString()
    return named(name).cast("string") if "map<" in type_ or "variant" in type_ else named(name)


def content_hash(frame: DataFrame) -> Column:
    return F.xxhash64(*(hashable(frame, name) for name in sorted(frame.columns)))
