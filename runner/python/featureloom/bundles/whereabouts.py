"""Whether a bundle, which has only Spark, can read a dataset from where training did."""

from pyspark.sql import DataFrame, Row
from pyspark.sql import functions as F
from pyspark.sql.types import StructType

from featureloom.backend import backend_of
from featureloom.bundles.format import BundledDataset
from featureloom.bundles.tables import in_shape, read_at, state_of
from featureloom.contract import Whereabouts
from featureloom.engine.features import Engine
from featureloom.files.filesystem import is_remote
from featureloom.rows.twins import content_of

# Spark has read these in training too. Of Parquet, it may have read a copy.
_AS_THEY_LIE = ("parquet", "orc", "avro", "delta", "iceberg")


def describe_dataset(engine: Engine, name: str, whereabouts: Whereabouts, *, is_read: bool) -> BundledDataset:
    source, is_own = engine.datasets.source(name), name == engine.rows.spec["dataset"]
    is_read = is_read and not source["clicks"]
    fields = (
        engine.rows.fields if is_own else engine.datasets.unfiltered(name).schema.fields if is_read else []
    )
    is_there = bool(source["origin"]) and is_read and _is_readable(engine, name, whereabouts)
    location = whereabouts["location"] if is_there else None
    is_as_trained = is_own and not engine.cache.is_outdated(engine.rows.entry, dataset=name)
    # Datasets that hold the same rows share an origin. The runner has taken any secret out of the location.
    twin = next(it for it, other in engine.scope["datasets"].items() if other["origin"] == source["origin"])
    return {
        "source": {**source, "origin": twin, "paths": None, "basePath": None, "options": {}, "misfits": {}},
        "schema": StructType(fields).json(),
        "whereabouts": {**whereabouts, "location": location},
        "listing": state_of(engine.spark, location, whereabouts) if location and is_as_trained else None,
    }


def _is_readable(engine: Engine, name: str, whereabouts: Whereabouts) -> bool:
    """Local text was read by another program in training, so Spark's reading of it is held against that one."""
    if (location := whereabouts["location"]) is None:
        return False
    if is_remote(location):
        return True
    if not backend_of(engine.spark).is_local():
        return whereabouts["format"] in _AS_THEY_LIE
    if whereabouts["format"] in _AS_THEY_LIE[1:]:
        return True
    engine.reporter.progress(f"Checking that a bundle can read {name}")
    trained = engine.datasets.unfiltered(name)
    fields = trained.schema.fields
    try:
        again = in_shape(name, read_at(engine.spark, location, whereabouts, fields), fields, lambda *_: None)
        return not again.lacking and _checksum(again.frame) == _checksum(trained)
    except Exception:
        # Whatever the cause, the caller can give it as a frame.
        return False


def _checksum(rows: DataFrame) -> Row:
    return rows.agg(F.count("*"), F.sum(content_of(rows, rows.columns).cast("decimal(38, 0)"))).collect()[0]
