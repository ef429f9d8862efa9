"""How an operation speaks to the person who started it."""

from typing import Protocol


class Reporter(Protocol):
    def progress(self, message: str) -> None: ...

    def warn(self, code: str, message: str) -> None: ...
