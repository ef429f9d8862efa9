"""A table's log says which of its files count. The others hold rows that were deleted or replaced."""

import re
from collections.abc import Iterator

from pyspark.sql import SparkSession

from featureloom.backend import backend_of
from featureloom.errors import FeatureloomError

_MARKERS = {"delta": "_delta_log", "hudi": ".hoodie", "iceberg": "metadata/*.metadata.json*"}
_TITLES = {"delta": "Delta Lake", "hudi": "Hudi", "iceberg": "Iceberg"}
# A partition, a glob, or the folder in which Iceberg keeps its files.
_INSIDE_A_TABLE = re.compile(r"(.+[^:/])/(?:[^/]*[=*?{\[][^/]*|data)")


def table_format(spark: SparkSession, folder: str) -> str | None:
    files = backend_of(spark).data_files()
    return next((it for it, marker in _MARKERS.items() if files.matches(f"{folder}/{marker}")), None)


def refuse_logged_table(spark: SparkSession, url: str) -> None:
    """For data that the runner cannot look into."""
    for folder in _possible_roots(url.rstrip("/")):
        if format_ := table_format(spark, folder):
            remedy = (
                "Name it as a `table` of a catalog, or write its current rows to a Parquet folder."
                if format_ == "hudi"
                else f"Name that very folder, with `format: {format_}` or --format {format_}."
            )
            raise FeatureloomError(
                "table-format",
                f"{folder} is a table in the {_TITLES[format_]} format. As plain Parquet it would show deleted and "
                f"replaced rows too. {remedy}",
            )


def _possible_roots(url: str) -> Iterator[str]:
    yield url
    if inside := _INSIDE_A_TABLE.fullmatch(url):
        yield from _possible_roots(inside[1])
