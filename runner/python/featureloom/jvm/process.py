"""The `Connection` to the JVM that lives beside this process."""

import contextlib
import subprocess

from py4j.protocol import Py4JError
from pyspark import SparkContext
from pyspark.sql import SparkSession

from featureloom.errors import Problem

_EXIT_SECONDS = 15


def start() -> None:
    session()


def session() -> SparkSession:
    spark = SparkSession.builder.getOrCreate()
    if spark.sparkContext._jsc.sc().isStopped():
        # The JVM stopped it, as it does when the cluster takes the application away.
        spark.stop()
        spark = SparkSession.builder.getOrCreate()
    return spark


def was_stopped_by_code() -> bool:
    return SparkContext._active_spark_context is None


def tell_workers(variables: dict[str, str]) -> None:
    session().sparkContext.environment.update(variables)


def cancel_jobs() -> None:
    if context := SparkContext._active_spark_context:
        with contextlib.suppress(Exception):
            context.cancelAllJobs()


def answers() -> bool:
    try:
        return SparkContext._jvm is not None and bool(SparkContext._jvm.System.currentTimeMillis())
    except (Py4JError, OSError):
        return False


def explain(error: BaseException) -> Problem:
    return {}


def jvm_process() -> "subprocess.Popen[bytes] | None":
    """None until the JVM is up, and in cluster mode, where the JVM started us."""
    return getattr(SparkContext._gateway, "proc", None)


def wait_for_end() -> int | None:
    return jvm.wait() if (jvm := jvm_process()) else None


def close() -> None:
    """When its input closes, the JVM stops its workers, leaves the cluster and deletes its files."""
    if (jvm := jvm_process()) and jvm.stdin:
        jvm.stdin.close()
        with contextlib.suppress(subprocess.TimeoutExpired):
            jvm.wait(_EXIT_SECONDS)
