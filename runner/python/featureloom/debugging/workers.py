"""Runs local Spark's Python workers as threads of the driver, so that one debugger sees UDFs too."""

import contextlib
import os
import runpy
import secrets
import threading
from collections.abc import Callable, Iterator
from multiprocessing.connection import Connection, Listener

from featureloom.debugging.worker import ADDRESS, KEY

_unobserved = threading.Event()


def host_workers() -> None:
    """Call it before Spark starts, which hands the address on to the stand-ins."""
    key = secrets.token_bytes(32)
    listener = Listener(authkey=key)
    os.environ.update({ADDRESS: str(listener.address), KEY: key.hex()})

    def listen() -> None:
        while True:
            stand_in = listener.accept()
            _start(_work, stand_in, is_observed=not _unobserved.is_set())

    _start(listen, is_observed=False)


@contextlib.contextmanager
def unobserved() -> Iterator[None]:
    """UDFs that are run in this block stop at no breakpoint."""
    _unobserved.set()
    try:
        yield
    finally:
        _unobserved.clear()


def hide(thread: threading.Thread) -> None:
    """debugpy neither stops nor shows a thread with these marks, so it works on while the others wait."""
    vars(thread).update(pydev_do_not_trace=True, is_pydev_daemon_thread=True)


def _start(work: Callable[..., None], *arguments: object, is_observed: bool) -> None:
    thread = threading.Thread(target=work, args=arguments, name="UDF", daemon=True)
    if not is_observed:
        hide(thread)
    thread.start()


def _work(stand_in: Connection) -> None:
    # Spark has one slot, and waits for each worker to connect before it starts the next.
    os.environ.update(stand_in.recv())
    with stand_in, contextlib.suppress(SystemExit, OSError):
        runpy.run_module("pyspark.worker", run_name="__main__")
