"""The kinds of place where a dataset's rows lie: how each is read, numbered, and seen to have changed."""

from typing import Protocol

from pyspark.sql import DataFrame, DataFrameReader, SparkSession
from pyspark.sql import functions as F
from pyspark.sql.types import StructType

from featureloom.columns import ROW, quoted
from featureloom.contract import DatasetSource
from featureloom.errors import ImportNeeded
from featureloom.files.filesystem import read_url, write_url
from featureloom.rows.table_formats import refuse_logged_table
from featureloom.store.cache import Cache


class Source(Protocol):
    def watch(self, cache: Cache) -> str:
        """Records what the runner cannot check of the rows, and returns its present state."""

    def scan(self, spark: SparkSession, schema: StructType | None = None) -> DataFrame: ...

    def numbered(self, scanned: DataFrame) -> DataFrame:
        """Adds `_row`, which is the same in every reading of the same rows."""


def source_for(name: str, source: DatasetSource) -> Source:
    """mypy refuses this function while a `kind` of the contract has no case."""
    if source["paths"] is None:
        raise ImportNeeded(name)
    match source["kind"]:
        case "files":
            return _Files(source, [read_url(path) for path in source["paths"]])
        case "url":
            return _Url(source, source["paths"])


class _Files:
    def __init__(self, source: DatasetSource, urls: list[str]) -> None:
        self._source, self._urls, self._is_parquet = source, urls, source["format"] == "parquet"

    def watch(self, cache: Cache) -> str:
        return ""

    def scan(self, spark: SparkSession, schema: StructType | None = None) -> DataFrame:
        source = self._source
        retyped = source["columns"] if self._is_parquet else None
        reader = reader_for(
            spark, source["format"], source["options"], None if retyped else source["columns"]
        )
        if source["basePath"]:
            reader = reader.option("basePath", write_url(source["basePath"]))
        if schema is None and retyped:
            casts = {column: F.lit(None).cast(type_) for column, type_ in retyped.items()}
            schema = reader.load(self._urls).withColumns(casts).schema
        return (reader if schema is None else reader.schema(schema)).load(self._urls)

    def numbered(self, scanned: DataFrame) -> DataFrame:
        if self._is_parquet and len(self._urls) == 1:
            return scanned.withColumn(ROW, F.col("_metadata.row_index"))
        return number_by_position(scanned, is_parquet=self._is_parquet)


class _Url(_Files):
    """A file, a folder or a glob that the runner could not look into."""

    def watch(self, cache: Cache) -> str:
        cache.record("remote", self._source["origin"])
        return cache.fingerprints.of("remote", self._source["origin"])

    def scan(self, spark: SparkSession, schema: StructType | None = None) -> DataFrame:
        if self._is_parquet and schema is None:
            refuse_logged_table(spark, self._source["origin"])
        return super().scan(spark, schema)

    def numbered(self, scanned: DataFrame) -> DataFrame:
        return number_by_position(scanned, is_parquet=self._is_parquet)


def reader_for(
    spark: SparkSession, format_: str, options: dict[str, str], columns: dict[str, str] | None
) -> DataFrameReader:
    reader = spark.read.format(format_).options(**options)
    if not columns:
        return reader
    return reader.schema(", ".join(f"{quoted(name)} {type_}" for name, type_ in columns.items()))


def number_by_position(scanned: DataFrame, *, is_parquet: bool) -> DataFrame:
    """`_row` is the position in the files, taken in name order, however Spark splits them."""
    # A text file has no row index, but ids count up by one inside each block of it.
    placed = scanned.withColumns(
        {
            "_file": F.col("_metadata.file_path"),
            "_block": F.lit(0).cast("long") if is_parquet else F.col("_metadata.file_block_start"),
            ROW: F.col("_metadata.row_index") if is_parquet else F.monotonically_increasing_id(),
        }
    )
    shifts, before = [], 0
    for file, block, first, count in sorted(
        placed.groupBy("_file", "_block").agg(F.min(ROW), F.count("*")).collect()
    ):
        shifts.append((file, block, before - first))
        before += count
    table = scanned.sparkSession.createDataFrame(shifts, "_file string, _block long, _shift long")
    shifted = placed.join(F.broadcast(table), ["_file", "_block"]).withColumn(
        ROW, F.col(ROW) + F.col("_shift")
    )
    return shifted.drop("_file", "_block", "_shift")
