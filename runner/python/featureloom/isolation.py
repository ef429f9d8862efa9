"""Keeps what one piece of user code does to the Spark session and the process from reaching another.

A session for each extractor would do the same, but Spark 4 keeps Python workers apart by session, and each
would have to start cold.
"""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path

from pyspark.sql import SparkSession

from featureloom.backend import backend_of
from featureloom.restorable import Part, Restorable

_PANDAS_OPTIONS = "pandas_on_Spark."


@contextmanager
def isolated(spark: SparkSession) -> Iterator[None]:
    """The block starts from the session as it was configured, and afterwards all is as it was before."""
    session = _session(spark)
    changed = session.changed()
    suspended = [part.snapshot() for part in changed]
    for part in changed:
        part.reset()
    try:
        yield
    finally:
        for part in session.changed():
            part.reset()
        for restore in suspended:
            restore()


def remember(spark: SparkSession) -> None:
    """Takes the session as it is now for its configured state, unless a block has done so already."""
    _session(spark)


def forget() -> None:
    """The next block takes the session as it finds it for its configured state."""
    _session.cache_clear()


def is_changed(spark: SparkSession) -> bool:
    """Whether a Column may mean something else here than outside the block."""
    return bool(_session(spark).changed())


def has_own_settings(spark: SparkSession) -> bool:
    """Whether a frame must be evaluated inside the block. It holds its views and functions, but no settings."""
    # The options of pandas-on-Spark have had their effect once a frame exists.
    return any(not key.startswith(_PANDAS_OPTIONS) for key in _session(spark).state.changed_settings())


class _Process(Restorable[tuple[Path, dict[str, str]]]):
    def _read(self) -> tuple[Path, dict[str, str]]:
        return Path.cwd(), dict(os.environ)

    def _write(self, value: tuple[Path, dict[str, str]]) -> None:
        folder, variables = value
        os.chdir(folder)
        for name in os.environ.keys() - variables.keys():
            del os.environ[name]
        os.environ.update(variables)
        if sys.platform != "win32":
            time.tzset()


class _Session:
    def __init__(self, spark: SparkSession) -> None:
        # Koalas had this on, as has Spark 4.
        spark.conf.set(f"{_PANDAS_OPTIONS}compute.ops_on_diff_frames", "true")
        self.state = backend_of(spark).session_state()
        self._process = _Process()

    def changed(self) -> list[Part]:
        return [*self.state.changed_parts(), *([self._process] if self._process.is_changed() else [])]


@lru_cache(1)
def _session(spark: SparkSession) -> _Session:
    return _Session(spark)
