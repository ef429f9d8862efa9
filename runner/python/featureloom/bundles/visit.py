"""Makes the caller's process like the one that trained, for the length of one call, and then puts it back."""

import os
import re
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import ModuleType

from pyspark import cloudpickle
from pyspark.sql import SparkSession

from featureloom.backend import backend_of
from featureloom.experiments.sql_settings import ZONE, apply_settings
from featureloom.isolation import forget
from featureloom.own_sources import package_sources, package_version

# Modules, the time zone and the active session belong to the whole process.
_ONE_AT_A_TIME = threading.RLock()


@contextmanager
def visit(host: SparkSession, settings: dict[str, str], modules: list[str]) -> Iterator[SparkSession]:
    """A session of the host's application, whose workers can import this package."""
    zone = settings[ZONE]
    with (
        _ONE_AT_A_TIME,
        _in_zone(zone),
        _set_aside(modules),
        backend_of(host).guest_session({"TZ": _as_variable(zone)}) as spark,
    ):
        apply_settings(spark, settings)
        backend_of(spark).ship(package_sources(), package_version())
        forget()
        try:
            yield spark
        finally:
            forget()


@contextmanager
def _in_zone(zone: str) -> Iterator[None]:
    """`collect` and `F.lit` read a time by the process's zone, which Windows cannot change once it runs."""
    if sys.platform == "win32":
        yield
        return
    before = os.environ.get("TZ")
    os.environ["TZ"] = _as_variable(zone)
    time.tzset()
    try:
        yield
    finally:
        if before is None:
            del os.environ["TZ"]
        else:
            os.environ["TZ"] = before
        time.tzset()


def _as_variable(zone: str) -> str:
    """runner/spark/targets/time-zone.ts gives the reasons."""
    if not (offset := re.fullmatch(r"([+-])(\d\d):(\d\d)", zone)):
        return zone
    west = "-" if offset[1] == "+" else "+"
    return f"Etc/GMT{west}{int(offset[2])}" if offset[3] == "00" else f"LOC{west}{offset[2]}:{offset[3]}"


@contextmanager
def _set_aside(modules: list[str]) -> Iterator[None]:
    """The caller may have a `features` or a `utils` of its own."""
    by_value: Callable[[], set[str]] = cloudpickle.cloudpickle.list_registry_pickle_by_value
    unregister: Callable[[ModuleType], None] = cloudpickle.unregister_pickle_by_value
    registered = by_value()
    theirs = {name: sys.modules.pop(name) for name in list(sys.modules) if name.partition(".")[0] in modules}
    try:
        yield
    finally:
        sys.modules.update(theirs)
        for name in by_value() - registered:
            unregister(ModuleType(name))
