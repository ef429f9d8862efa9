"""Reads some rows of data that only Spark can read."""

import base64
from contextlib import nullcontext

import pyarrow as pa
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F
from pyspark.sql.pandas.types import to_arrow_schema
from pyspark.sql.types import StructField, StructType, UserDefinedType

from featureloom.backend import backend_of
from featureloom.columns import ROW, match, named
from featureloom.contract import DatasetSource, Previewed, PreviewRequest, SeenColumn
from featureloom.errors import FeatureloomError, suggest
from featureloom.lake.faults import explaining
from featureloom.lake.snapshots import snapshot_of
from featureloom.lake.table import Table
from featureloom.rows.datasets import seen_columns
from featureloom.rows.sources import files_for
from featureloom.rows.table_formats import refuse_logged_table
from featureloom.store.entry import SPLIT

LARGEST_ANSWER = 200 * 2**20


def preview(spark: SparkSession, request: PreviewRequest) -> tuple[Previewed, list[SeenColumn]]:
    """With the columns of the data itself."""
    source = request["input"]
    with explaining(Table.of(source)) if source["table"] else nullcontext():
        rows = _read(spark, source)
        frame = _with_features(spark, rows, request["features"])
        if request["sql"]:
            frame.createOrReplaceTempView("data")
        return _fetch(spark, _selected(spark, frame, request), request), seen_columns(rows)


def _fetch(spark: SparkSession, frame: DataFrame, request: PreviewRequest) -> Previewed:
    batches = backend_of(spark).as_batches(frame.offset(request["offset"]).limit(request["limit"]))
    schema = batches[0].schema if batches else to_arrow_schema(frame.schema)
    sink = pa.BufferOutputStream()
    with pa.ipc.new_file(sink, schema) as writer:
        for batch in batches:
            writer.write_batch(batch)
    if sink.tell() > LARGEST_ANSWER:
        raise FeatureloomError("too-large", "These rows hold over 200 MB. Ask for fewer with --limit.")
    arrow = base64.b64encode(sink.getvalue()).decode()
    return {"arrow": arrow, "fetched": sum(map(len, batches)), "rowCount": frame.count()}


def _read(spark: SparkSession, source: DatasetSource) -> DataFrame:
    if source["table"]:
        table = Table.of(source)
        return table.chosen(snapshot_of(spark, table).read())
    if source["kind"] == "url" and source["format"] == "parquet":
        return _read_parquet(spark, source["origin"], source["options"])
    return files_for(source).scan(spark)


def _read_parquet(spark: SparkSession, url: str, options: dict[str, str]) -> DataFrame:
    """Arrow fails on a vector column that holds a null, but not on the struct that it is stored as."""
    refuse_logged_table(spark, url)
    fields = [
        StructField(field.name, field.dataType.sqlType())
        if isinstance(field.dataType, UserDefinedType)
        else field
        for field in spark.read.options(**options).parquet(url).schema
    ]
    return spark.read.schema(StructType(fields)).parquet(url)


def _with_features(spark: SparkSession, rows: DataFrame, folders: list[str]) -> DataFrame:
    for folder in reversed(folders):
        values = _read_parquet(spark, folder, {}).drop(SPLIT)
        shadowed = [name for name in rows.columns if name != ROW and match(name, values.columns)]
        rows = values.join(
            rows.withColumnsRenamed({name: f"{name}_as_read" for name in shadowed}), ROW, "right"
        )
    return rows.orderBy(ROW) if folders else rows


def _selected(spark: SparkSession, frame: DataFrame, request: PreviewRequest) -> DataFrame:
    if request["sql"]:
        # Only a query can stand in brackets.
        frame = spark.sql(f"SELECT * FROM (\n{request['sql'].strip().rstrip(';')}\n)")
    for condition in request["where"]:
        frame = frame.where(condition)
    keys = []
    for key in request["sort"]:
        if not (name := match(key["column"], frame.columns)):
            hint = suggest(key["column"], frame.columns)
            raise FeatureloomError("usage", f'There is no column "{key["column"]}". {hint}')
        keys.append((F.desc_nulls_last if key["descending"] else F.asc_nulls_last)(named(name)))
    return frame.orderBy(*keys) if keys else frame
