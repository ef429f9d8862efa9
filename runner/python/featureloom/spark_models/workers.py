"""How many tasks train one model together. Spark starts them all at once or not at all."""

import math

from pyspark.sql import SparkSession

from featureloom.backend import backend_of
from featureloom.models.model import BadModel

_CELLS_PER_WORKER = 100_000_000


def workers_for(spark: SparkSession, asked: int | None, cells: int) -> int:
    if asked is not None:
        check_workers(spark, asked)
        return asked
    backend = backend_of(spark)
    if backend.is_local():
        return backend.task_slots()
    # A cluster may not grant all that the settings allow, unless executors come only on demand.
    granted = math.inf if backend.grows_on_demand() else backend.task_slots()
    return int(min(2 + cells // _CELLS_PER_WORKER, backend.most_slots(), granted))


def check_workers(spark: SparkSession, workers: int) -> None:
    """Spark itself would wait for ten minutes in vain."""
    backend = backend_of(spark)
    if workers > (slots := backend.most_slots()):
        other = f", or raise {setting}" if (setting := backend.slots_setting()) else ""
        raise BadModel(
            f"`workers` is {workers}, but Spark runs only {slots:.0f} tasks at once here. Ask for no more{other}."
        )
