"""Lengths of time, as people write them."""

import re
from datetime import timedelta

from featureloom.errors import FeatureloomError

Duration = str | int | float | timedelta

_SECONDS_PER = {"second": 1, "minute": 60, "hour": 3600, "day": 86_400, "week": 604_800}
_DURATION = re.compile(r"(?P<amount>\d+(?:\.\d+)?) ?(?P<unit>[a-z]+?)s?")


def duration_micros(duration: Duration) -> int:
    """`"90 minutes"`, `"7d"`, a `timedelta`, or a number of seconds."""
    seconds = _seconds(duration)
    if seconds is None or seconds < 0:
        examples = '"90 minutes", "7d", a timedelta or a number of seconds'
        raise FeatureloomError("bad-argument", f"{duration!r} is not a length of time. Write {examples}.")
    return round(seconds * 1_000_000)


def _seconds(duration: Duration) -> float | None:
    if isinstance(duration, timedelta):
        return duration.total_seconds()
    if not isinstance(duration, str):
        return duration
    written = _DURATION.fullmatch(duration.strip())
    if written is None or duration.endswith("ms"):
        return None
    lengths = (length for unit, length in _SECONDS_PER.items() if unit.startswith(written["unit"]))
    return next((float(written["amount"]) * length for length in lengths), None)
