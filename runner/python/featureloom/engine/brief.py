"""Settings for jobs that are over before Spark's preparing for them has paid off."""

from collections.abc import Iterable

from pyspark.sql import DataFrame, SparkSession

from featureloom.backend import backend_of

_MOST_BYTES = 16 << 20


def spare_preparations(spark: SparkSession, frames: Iterable[DataFrame]) -> None:
    """Within `isolated`, and only for features that stand alone: their work and values go by the rows alone."""
    backend = backend_of(spark)
    if backend.is_local() and all(backend.bytes_read(it) <= _MOST_BYTES for it in frames):
        # Each edit would have every stage compiled again, and planned again after each broadcast.
        spark.conf.set("spark.sql.codegen.wholeStage", "false")
        spark.conf.set("spark.sql.adaptive.enabled", "false")
