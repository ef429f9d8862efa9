"""Encoded rows as the frame that Spark's own learners take."""

from collections.abc import Callable

import numpy as np
import pyarrow as pa
from pyspark.sql import DataFrame
from pyspark.sql.types import ArrayType, DataType, DoubleType, FloatType, StructField, StructType

from featureloom.contract import Label
from featureloom.files.filesystem import write_parquet
from featureloom.models.encoding import Matrix
from featureloom.models.recipe import weights_of
from featureloom.models.vectors import as_vectors
from featureloom.store.scratch import Scratch
from featureloom.tables.driver_table import DriverTable
from featureloom.tables.spark_table import SparkTable
from featureloom.tables.table import Table

_VECTOR = "type tinyint, size int, indices array<int>, values array<double>"


def learner_frame(
    scratch: Scratch,
    table: Table,
    encode: Callable[[pa.Table], Matrix],
    label: Label,
    *,
    is_sparse: bool,
    keep: list[str],
) -> DataFrame:
    """`features`, `label`, `weight` and, from Spark, the kept columns. Sparse features are Spark ML vectors."""
    # Importing Spark ML takes a second, which a run in the driver should not pay.
    from pyspark.ml.linalg import VectorUDT

    def convert(chunk: pa.Table) -> pa.Table:
        matrix = encode(chunk)
        if isinstance(matrix, np.ndarray):
            starts = pa.array(np.arange(0, matrix.size + 1, matrix.shape[1]), pa.int32())
            features = pa.ListArray.from_arrays(starts, matrix.ravel())
        else:
            features = as_vectors(matrix)
        columns = {"features": features, "label": chunk[label["column"]], "weight": weights_of(chunk)}
        return pa.table({**columns, **{name: chunk[name] for name in keep}})

    def schema(features: DataType) -> StructType:
        kept = [table.frame.schema[name] for name in keep] if isinstance(table, SparkTable) else []
        return StructType(
            [
                StructField("features", features),
                StructField("label", DoubleType()),
                StructField("weight", DoubleType()),
                *kept,
            ]
        )

    # Reading Parquet is the one way from Arrow's struct to a vector that every Spark has.
    place = scratch.place()
    if isinstance(table, DriverTable):
        DriverTable(convert(table.rows)).write(scratch.files, place)
    else:
        assert isinstance(table, SparkTable)
        stored = scratch.spark.createDataFrame([], _VECTOR).schema if is_sparse else ArrayType(FloatType())
        write_parquet(table.mapped(convert, schema(stored)), place)
    return scratch.read(place, schema(VectorUDT() if is_sparse else ArrayType(FloatType())))
