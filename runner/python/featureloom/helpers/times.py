"""Points in time and lengths of time, as people write them."""

import re
from datetime import timedelta
from typing import Literal

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import TimestampType

from featureloom.columns import named
from featureloom.errors import FeatureloomError

Duration = str | int | float | timedelta
TimeFormat = Literal["auto", "mediawiki", "seconds", "millis", "micros", "nanos"]

_MICROS_PER = {"seconds": "1000000", "millis": "1000", "micros": "1", "nanos": "0.001"}
_SECONDS_PER = {"second": 1, "minute": 60, "hour": 3600, "day": 86_400, "week": 604_800}
_DURATION = re.compile(r"(?P<amount>\d+(?:\.\d+)?) ?(?P<unit>[a-z]+?)s?")
_NUMBER = r"^-?\d+(\.\d+)?(E\d+)?$"


def parse_time(column: str | Column, format: TimeFormat = "auto") -> Column:
    """Reads MediaWiki (`20171023120000`), Unix and ISO 8601 times as timestamps.

    Text without a zone is UTC. Unless `format` says otherwise, a number of 14 digits is MediaWiki's, and any
    other is Unix time: seconds below 10^11, then milliseconds, microseconds and nanoseconds by its size.
    Null and empty text give null. Anything else that cannot be read stops the run and shows the value.
    """
    if format not in ("auto", "mediawiki", *_MICROS_PER):
        choices = ", ".join(["auto", "mediawiki", *_MICROS_PER])
        raise FeatureloomError("bad-argument", f'"{format}" is not a time format. Choose from: {choices}.')
    value = named(column) if isinstance(column, str) else column
    text = F.trim(value.cast("string"))
    parsed = (
        F.when(F.typeof(value) == "timestamp", F.try_to_timestamp(value))
        .when(text.rlike(_NUMBER), _from_number(text.cast("decimal(28,6)"), format))
        .otherwise(_from_iso(text))
    )
    remedy = F.lit(
        "\" as a time. Use ISO 8601, Unix time or MediaWiki's 20171023120000, or set it to null first."
    )
    unreadable = F.raise_error(F.concat(F.lit('Cannot read "'), text, remedy))
    return F.when(text != "", F.coalesce(parsed, unreadable))


def time_of(frame: DataFrame, column: str | Column) -> Column:
    """As `parse_time`, without the trip through text where the column is a timestamp already."""
    value = named(column) if isinstance(column, str) else column
    return value if isinstance(frame.select(value).schema[0].dataType, TimestampType) else parse_time(value)


def _from_iso(text: Column) -> Column:
    timed = F.when(text.rlike(r"^\d{4}-\d\d-\d\d$"), F.concat(text, F.lit("T00:00:00"))).otherwise(text)
    zoned = F.when(
        timed.rlike(r":\d\d(\.\d+)?$") & ~timed.rlike(r"[+-]\d\d:\d\d$"), F.concat(timed, F.lit("Z"))
    )
    with_seconds = F.regexp_replace(F.coalesce(zoned, timed), r"([T ]\d\d:\d\d)(?=[Z+-])", "$1:00")
    return F.when(text.rlike(r"^\d{4}-\d\d-\d\d"), F.try_to_timestamp(with_seconds))


def _from_number(number: Column, format: TimeFormat) -> Column:
    def unix(unit: str) -> Column:
        return F.timestamp_micros(F.floor(number * F.expr(f"{_MICROS_PER[unit]}BD")).cast("long"))

    digits = number.cast("long").cast("string")
    iso = F.regexp_replace(digits, r"^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)$", "$1-$2-$3T$4:$5:$6Z")
    mediawiki = F.when(F.length(digits) == 14, F.try_to_timestamp(iso))
    if format != "auto":
        return mediawiki if format == "mediawiki" else unix(format)
    size = F.abs(number)
    return (
        F.when(size < 10**11, unix("seconds"))
        .when(size < 10**13, unix("millis"))
        .when(size < 10**14, mediawiki)
        .when(size < 10**17, unix("micros"))
        .otherwise(unix("nanos"))
    )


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
