"""Stops the request that the main thread is working on, from another thread."""

import _thread
import contextlib
import signal
import sys
import threading
from collections.abc import Iterator
from dataclasses import dataclass, field

from featureloom.backend import connection

RETRY_SECONDS = 1.5


@dataclass
class Interruption:
    """The means to cancel one request, before or while it runs."""

    requested: bool = False
    _armed: bool = False
    _finished: threading.Event = field(default_factory=threading.Event)
    _cancelling: threading.Lock = field(default_factory=threading.Lock)

    def request(self) -> None:
        self.requested = True
        threading.Thread(target=self._insist, daemon=True).start()

    @contextlib.contextmanager
    def allowed(self) -> Iterator[None]:
        """Within this block, and only there, a cancellation raises `KeyboardInterrupt`."""
        # Set each time, because every new SparkContext installs a handler of its own.
        signal.signal(signal.SIGINT, self._on_signal)
        self._armed = True
        try:
            if self.requested:
                raise KeyboardInterrupt
            yield
        finally:
            self._armed = False

    def finish(self) -> None:
        """Waits for a cancellation that is under way, which would otherwise hit the next request's jobs."""
        self._armed = False
        with self._cancelling:
            self._finished.set()
        if self.requested:
            connection().cancel_jobs()

    def _on_signal(self, *_: object) -> None:
        if self._armed and self.requested:
            raise KeyboardInterrupt

    def _insist(self) -> None:
        # Repeated, because user code may catch the interrupt, or go on to start another job.
        while True:
            with self._cancelling:
                if self._armed:
                    connection().cancel_jobs()
                    _interrupt_main_thread()
            if self._finished.wait(RETRY_SECONDS):
                return


def _interrupt_main_thread() -> None:
    if sys.platform == "win32":
        _thread.interrupt_main()
    elif main := threading.main_thread().ident:
        # Only a real signal wakes a thread from `sleep` or a socket.
        signal.pthread_kill(main, signal.SIGINT)
