"""How an operation speaks to the person who started it."""

from typing import Protocol

from featureloom.contract import Trial


class Reporter(Protocol):
    def progress(self, message: str, trial: Trial | None = None) -> None: ...

    def warn(self, code: str, message: str) -> None: ...
