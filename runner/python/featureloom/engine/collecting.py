"""Stores small outputs by way of Arrow: Spark's own writing costs more than computing them does."""

import pyarrow as pa
import pyarrow.parquet as pq
from pyspark.sql import DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import BooleanType, DoubleType, FloatType, IntegralType

from featureloom.backend import backend_of, filesystem_for
from featureloom.columns import ROW
from featureloom.engine.feature_writing import Extracted, PlannedFeature
from featureloom.files.filesystem import is_remote

# Spark and Arrow store these alike, and their size is known beforehand.
_TYPES = (BooleanType, IntegralType, FloatType, DoubleType)
# For one job: 128 MB.
_MOST_VALUES = 16_000_000
# The low bits of Spark's increasing id count the rows of a partition.
_ROW_IN_PARTITION = "monotonically_increasing_id() & (shiftleft(1L, 33) - 1)"


def can_collect(features: list[PlannedFeature]) -> bool:
    """Whether one job for each split may bring these outputs to the driver."""
    train = features[0].outputs["train"]
    values = max(map(train.pass_.rows.count, features[0].outputs)) * (
        1 + sum(len(it.columns) for it in features)
    )
    return values <= _MOST_VALUES and all(map(_is_storable, features))


def collect(features: list[PlannedFeature], split: str) -> None:
    """One feature, or several plain ones in one `select`."""
    outputs = [feature.outputs[split] for feature in features]
    frame = _bounded(outputs[0]) if len(outputs) == 1 else _select_all(outputs)
    batches = backend_of(frame.sparkSession).as_batches(frame)
    if not batches:
        return
    table = pa.Table.from_batches(batches)
    values = table.drop_columns(ROW).columns
    for feature in features:
        names = [name for name in feature.outputs[split].frame.columns if name != ROW]
        own, values = dict(zip(names, values, strict=False)), values[len(names) :]
        location = f"{feature.draft.split_path(split)}/part-00000.parquet"
        encodings = {"use_dictionary": names, "column_encoding": {ROW: "DELTA_BINARY_PACKED"}}
        with filesystem_for(frame.sparkSession, location).writing(location) as file:
            pq.write_table(pa.table({ROW: table[ROW], **own}), file, **encodings)


def _is_storable(feature: PlannedFeature) -> bool:
    frame = feature.outputs["train"].frame
    is_near = not is_remote(feature.draft.folder) or backend_of(frame.sparkSession).is_server()
    return is_near and all(isinstance(it.dataType, _TYPES) for it in frame.schema)


def _bounded(output: Extracted) -> DataFrame:
    """A join on repeated keys may give billions of rows, and one too many is enough to fail the check."""
    return output.frame.where(
        F.expr(f"({_ROW_IN_PARTITION}) <= {output.pass_.rows.count(output.pass_.split)}")
    )


def _select_all(outputs: list[Extracted]) -> DataFrame:
    columns = (column for output in outputs for column in output.expressions.values())
    return outputs[0].pass_.raw_data.select(ROW, *(it.alias(f"c{n}") for n, it in enumerate(columns)))
