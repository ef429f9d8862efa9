"""The kinds of place where a dataset's rows lie: how each is read, numbered, and seen to have changed."""

from typing import Protocol

from pyspark.sql import Column, DataFrame, DataFrameReader, SparkSession
from pyspark.sql import functions as F
from pyspark.sql.types import StructType

from featureloom.columns import ROW, quoted
from featureloom.contract import DatasetSource
from featureloom.errors import ImportNeeded
from featureloom.files.filesystem import read_url, write_url
from featureloom.rows.numbering import number_among, number_parquet, number_text, placed
from featureloom.rows.table_formats import refuse_logged_table
from featureloom.rows.tables import TableSource
from featureloom.store.cache import Cache


class Source(Protocol):
    def watch(self) -> str:
        """Records what the runner cannot check of the rows, and returns its present state."""

    def scan(self, spark: SparkSession, schema: StructType | None = None) -> DataFrame: ...

    def numbered(self, spark: SparkSession, scanned: DataFrame, among: Column | None) -> DataFrame:
        """Adds `_row`, which is the same in every reading of the same rows. Rows that fail `among` may be lost."""


def source_for(source: DatasetSource, cache: Cache, name: str | None = None) -> Source:
    """`name` is that of a dataset. mypy refuses this function while a `kind` of the contract has no case."""
    if source["paths"] is None:
        raise ImportNeeded(name)
    match source["kind"]:
        case "files":
            return files_for(source)
        case "url":
            return _Url(source, cache)
        case "table":
            return TableSource(source, cache, name)


def files_for(source: DatasetSource) -> "_Files":
    paths = source["paths"] or []
    return _Files(source, paths if source["kind"] == "url" else [read_url(path) for path in paths])


def is_text(source: DatasetSource) -> bool:
    return source["format"] in ("csv", "json")


class _Files:
    def __init__(self, source: DatasetSource, urls: list[str]) -> None:
        self._source, self._urls, self._is_parquet = source, urls, source["format"] == "parquet"

    def watch(self) -> str:
        return ""

    def scan(self, spark: SparkSession, schema: StructType | None = None) -> DataFrame:
        source = self._source
        retyped = None if is_text(source) else source["columns"]
        reader = reader_for(
            spark, source["format"], source["options"], None if retyped else source["columns"]
        )
        if source["basePath"]:
            reader = reader.option("basePath", write_url(source["basePath"]))
        if schema is None and retyped:
            casts = {column: F.lit(None).cast(type_) for column, type_ in retyped.items()}
            schema = reader.load(self._urls).withColumns(casts).schema
        return (reader if schema is None else reader.schema(schema)).load(self._urls)

    def numbered(self, spark: SparkSession, scanned: DataFrame, among: Column | None) -> DataFrame:
        if self._is_parquet and len(self._urls) == 1 and self._source["kind"] == "files":
            return scanned.withColumn(ROW, F.col("_metadata.row_index"))
        if self._is_parquet:
            return number_parquet(scanned)
        return number_text(scanned) if is_text(self._source) else number_among(placed(scanned), among)


class _Url(_Files):
    """A file, a folder or a glob that the runner could not look into."""

    def __init__(self, source: DatasetSource, cache: Cache) -> None:
        super().__init__(source, source["paths"] or [])
        self._cache = cache

    def watch(self) -> str:
        self._cache.record("remote", self._source["origin"])
        return self._cache.fingerprints.of("remote", self._source["origin"])

    def scan(self, spark: SparkSession, schema: StructType | None = None) -> DataFrame:
        if not is_text(self._source) and schema is None:
            refuse_logged_table(spark, self._source["origin"])
        return super().scan(spark, schema)


def reader_for(
    spark: SparkSession, format_: str, options: dict[str, str], columns: dict[str, str] | None
) -> DataFrameReader:
    reader = spark.read.format(format_).options(**options)
    if not columns:
        return reader
    return reader.schema(", ".join(f"{quoted(name)} {type_}" for name, type_ in columns.items()))
