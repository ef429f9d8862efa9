"""How an operation speaks to the person who started it."""

import logging
import warnings
from collections.abc import Callable
from typing import Protocol, TypedDict

from featureloom.contract import FirstVerdict, Suggestion, Trial, WarningCode
from featureloom.errors import FeatureloomWarning

Warn = Callable[[WarningCode, str], None]


class News(TypedDict, total=False):
    """A part of the result that is known early."""

    trial: Trial
    firstVerdict: FirstVerdict
    suggestion: Suggestion


class Reporter(Protocol):
    def progress(self, message: str, news: News | None = None) -> None: ...

    def warn(self, code: WarningCode, message: str) -> None: ...


class InPython:
    """For a caller in this process, who has `logging` and `warnings`."""

    def progress(self, message: str, news: News | None = None) -> None:
        logging.getLogger("featureloom").info(message)

    def warn(self, code: WarningCode, message: str) -> None:
        warnings.warn(FeatureloomWarning(code, message), stacklevel=1)
