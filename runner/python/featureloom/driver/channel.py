"""The wire: JSON lines to and from the runner. `runner/contract/events.ts` defines the events."""

import json
import math
import os
import threading
from collections.abc import Callable, Mapping
from typing import BinaryIO

from featureloom.contract import WarningCode

STDIN, STDOUT, STDERR = 0, 1, 2


def claim_standard_streams() -> tuple[BinaryIO, BinaryIO]:
    """Keeps standard input and output for the protocol.

    From then on `print` and the JVM write to standard error, and `input` finds nothing to read.
    """
    incoming, outgoing = os.fdopen(os.dup(STDIN), "rb"), os.fdopen(os.dup(STDOUT), "wb")
    nothing = os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, STDIN)
    os.close(nothing)
    os.dup2(STDERR, STDOUT)
    return incoming, outgoing


class Events:
    """Writes events, from any thread. It is the `Reporter` that operations get."""

    def __init__(self, write: Callable[[bytes], object]) -> None:
        self._write = write
        self._lock = threading.Lock()
        self.doing = ""

    @classmethod
    def to(cls, stream: BinaryIO) -> "Events":
        def write(line: bytes) -> None:
            stream.write(line)
            stream.flush()

        return cls(write)

    def send(self, kind: str, **fields: object) -> None:
        line = json.dumps(_plain({"type": kind, **fields}), allow_nan=False) + "\n"
        with self._lock:
            self._write(line.encode())

    def progress(self, message: str, news: Mapping[str, object] | None = None) -> None:
        self.doing = message
        self.send("progress", message=message, **(news or {}))

    def warn(self, code: WarningCode, message: str) -> None:
        self.send("warning", code=code, message=message)


def _plain(value: object) -> object:
    """JSON has no NaN or infinity, and `json` knows nothing of numpy."""
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return _plain(value.tolist()) if hasattr(value, "tolist") else value
