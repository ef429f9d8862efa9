"""What a Spark Connect server runs, for `doctor`."""

import platform
from importlib import metadata

from pyspark.sql import SparkSession

from featureloom.backend import backend_of
from featureloom.contract import Server

_LIBRARIES = ("pandas", "pyarrow", "scipy", "scikit-learn", "xgboost", "xgboost-cpu", "lightgbm")


def describe_server(spark: SparkSession) -> Server:
    [(python, libraries)] = backend_of(spark).run_tasks(_on_worker, [0])
    return {"spark": spark.version, "python": python, "libraries": libraries}


def _on_worker(_: int) -> tuple[str, dict[str, str]]:
    installed = {it.name.lower(): it.version for it in metadata.distributions()}
    return platform.python_version(), {name: installed[name] for name in _LIBRARIES if name in installed}
