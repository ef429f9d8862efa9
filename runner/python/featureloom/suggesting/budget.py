"""The time that is left for a search."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

# A queue on a cluster, or a clock that differs from the runner's, may not eat more of it.
_MOST_SPENT_BEFORE = 1 / 3


class Budget:
    def __init__(self, seconds: float, started: float) -> None:
        spent = min(max(time.time() - started, 0), seconds * _MOST_SPENT_BEFORE)
        self._end = time.monotonic() + seconds - spent
        self._longest: dict[str, float] = {}
        # For the verdict at the end.
        self.reserve = 0.0
        self.is_exhausted = False

    @property
    def left(self) -> float:
        return self._end - time.monotonic() - self.reserve

    def allows(self, seconds: float) -> bool:
        """A refusal marks the search as cut short."""
        is_allowed = self.left > seconds
        self.is_exhausted |= not is_allowed
        return is_allowed

    def longest(self, step: str) -> float:
        return self._longest.get(step, 0.0)

    @contextmanager
    def timing(self, step: str) -> Iterator[None]:
        began = time.monotonic()
        yield
        self._longest[step] = max(self.longest(step), time.monotonic() - began)
