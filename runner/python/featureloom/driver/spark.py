"""Starts Spark and the libraries side by side."""

import contextlib
import importlib
import threading

from featureloom.backend import connection
from featureloom.driver import clock

SLOW_IMPORTS = ("pandas", "pyarrow.parquet", "sklearn.metrics", "xgboost")


def start() -> None:
    """Imports the model libraries while the JVM starts, as each takes seconds."""
    clock.find_rules()
    link = connection()
    imports = threading.Thread(target=_import_libraries, daemon=True)
    imports.start()
    try:
        link.start()
    finally:
        # Two threads that import the same packages can each be handed a half-made module.
        imports.join()
    # Only now, as the JVM copies `os.environ` for its workers.
    clock.tell_pandas()


def _import_libraries() -> None:
    for name in SLOW_IMPORTS:
        # The operation that needs a broken library will report it.
        with contextlib.suppress(Exception):
            importlib.import_module(name)
