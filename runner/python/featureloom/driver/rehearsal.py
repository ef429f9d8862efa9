"""Work for a Spark that nobody has asked anything yet. Java loads its classes on first use, for many seconds."""

import contextlib
import importlib
import tempfile
from collections.abc import Callable, Iterator

from pyspark.sql import Window
from pyspark.sql import functions as F

from featureloom.backend import backend_of, connection
from featureloom.files.filesystem import read_url, write_url


def rehearse(is_wanted: Callable[[], bool]) -> None:
    """Gives way to a request after any step. A cluster's executors are left alone."""
    # Whatever is wrong, the first request will say it.
    with contextlib.suppress(Exception):
        steps = _steps()
        while not is_wanted():
            next(steps)


def _steps() -> Iterator[object]:
    yield importlib.import_module("featureloom.operations.dispatch")
    spark = connection().session()
    backend = backend_of(spark)
    if not backend.is_local():
        return
    rows = spark.range(4).withColumn("side", F.col("id") % 2)
    yield rows
    with tempfile.TemporaryDirectory(dir=backend.temporary_folder()) as folder:
        rows.write.partitionBy("side").parquet(write_url(f"{folder}/rows"))
        yield folder
        stored = spark.read.parquet(read_url(f"{folder}/rows"))
        yield backend.as_batches(stored.join(rows, "id", "left"))
        yield backend.as_batches(stored.select(F.count("*").over(Window.partitionBy("side"))))
