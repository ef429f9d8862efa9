"""The warm driver: answers requests one at a time, until its standard input closes."""

import json
import os
import queue
import signal
import sys
import threading
import traceback
from pathlib import Path
from typing import BinaryIO, NoReturn

from featureloom import isolation
from featureloom.backend import connection
from featureloom.driver import spark
from featureloom.driver.answer import JvmDied, answer
from featureloom.driver.channel import Events, claim_standard_streams
from featureloom.driver.interruption import Interruption
from featureloom.driver.rehearsal import rehearse
from featureloom.loading.libraries import note_packages

Variables = dict[str, str | None]


class Server:
    """Works on the main thread, which alone can be interrupted, and listens on another."""

    def __init__(self, events: Events) -> None:
        self._events = events
        self._waiting: queue.SimpleQueue[tuple[object, Variables, Interruption]] = queue.SimpleQueue()
        self._leaving = threading.Lock()

    def listen(self, incoming: BinaryIO) -> NoReturn:
        latest = Interruption()
        try:
            for message in map(json.loads, incoming):
                if message["type"] == "cancel":
                    self._cancel(latest)
                else:
                    latest = Interruption()
                    self._waiting.put((message["request"], message.get("variables", {}), latest))
        finally:
            self._leave()

    def work(self) -> NoReturn:
        root = Path.cwd()
        try:
            note_packages()
            spark.start()
            threading.Thread(target=self._watch_jvm, daemon=True).start()
            rehearse(is_wanted=lambda: not self._waiting.empty())
            while True:
                request, variables, interruption = self._waiting.get()
                # The last request's code may have moved elsewhere.
                os.chdir(root)
                _adopt(variables)
                answer(request, root, self._events, interruption)
        except JvmDied:
            self._leave("Spark's Java process died. The next run starts a new one.")
        except BaseException:
            self._leave(traceback.format_exc())

    def _cancel(self, interruption: Interruption) -> None:
        try:
            # A request that still waits for Spark to start is simply dropped.
            self._waiting.get_nowait()
            self._events.send("cancelled")
        except queue.Empty:
            interruption.request()

    def _watch_jvm(self) -> None:
        if (status := connection().wait_for_end()) is not None:
            self._leave(f"Spark's Java process died with status {status}. The next run starts a new one.")

    def _leave(self, failure: str | None = None) -> NoReturn:
        """Ends the process from any thread, whatever the main thread is doing."""
        self._leaving.acquire()
        try:
            connection().close()
            if failure:
                print(failure, file=sys.stderr, flush=True)
            elif sys.platform != "win32" and os.getpgrp() == os.getpid():
                # The runner may be gone, and then nobody else would end what an extractor started.
                os.killpg(0, signal.SIGKILL)
        finally:
            os._exit(1 if failure else 0)


def _adopt(variables: Variables) -> None:
    """Takes on those of the command that asks, which need not be the one that started this process."""
    changed = {name: value for name, value in variables.items() if os.environ.get(name) != value}
    for name, value in changed.items():
        if value is None:
            del os.environ[name]
        else:
            os.environ[name] = value
    if changed:
        connection().tell_workers({name: value or "" for name, value in changed.items()})
        isolation.forget()


def serve() -> NoReturn:
    incoming, outgoing = claim_standard_streams()
    # Before the JVM starts, so that local workers inherit it.
    os.environ.setdefault("PYTHONBREAKPOINT", "featureloom.errors.refuse_breakpoint")
    # Before any thread starts, since two that import the same packages can each be handed a half-made module.
    connection()
    server = Server(Events.to(outgoing))
    threading.Thread(target=server.listen, args=(incoming,), daemon=True).start()
    server.work()
