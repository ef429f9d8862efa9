"""Joins stored features to their rows, in Spark."""

from pyspark.sql import DataFrame

from featureloom.columns import ROW, named
from featureloom.engine.features import Engine
from featureloom.engine.selection import Feature


def with_features(engine: Engine, rows: DataFrame, features: list[Feature], split: str) -> DataFrame:
    """`rows`, which has `_row`, and the columns of those features that extractors give."""
    for feature in features:
        # Slots of one vector share their column.
        if feature.extractor and not (feature.slots and feature.columns[0] in rows.columns):
            values = feature.entry.read_split(engine.spark, split).select(ROW, *map(named, feature.columns))
            rows = rows.join(values, ROW, "left")
    return rows
