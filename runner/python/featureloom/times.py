"""Points in time, as people write them."""

from typing import Literal, get_args

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import DateType, IntegralType, StringType, TimestampType

from featureloom.columns import named
from featureloom.errors import FeatureloomError

TimeFormat = Literal["auto", "mediawiki", "date", "seconds", "millis", "micros", "nanos"]

_MICROS_PER = {"seconds": "1000000", "millis": "1000", "micros": "1", "nanos": "0.001"}
_NUMBER = r"^-?\d+(\.\d+)?(E\d+)?$"
_DATE = r"^(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d$"
_MEDIAWIKI = r"^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)$"


def parse_time(column: str | Column, format: TimeFormat = "auto") -> Column:
    """Reads MediaWiki (`20171023120000`), Unix and ISO 8601 times as timestamps.

    Text without a zone is UTC. Unless `format` says otherwise, a number of 14 digits is MediaWiki's, and any
    other is Unix time: seconds below 10^11, then milliseconds, microseconds and nanoseconds by its size.
    `20171023` could be a `"date"` or `"seconds"`, so it needs a `format`. Null, NaN and empty text give
    null. Anything else that cannot be read stops the run and shows the value.
    """
    if format not in get_args(TimeFormat):
        choices = ", ".join(get_args(TimeFormat))
        raise FeatureloomError("bad-argument", f'"{format}" is not a time format. Choose from: {choices}.')
    value = named(column) if isinstance(column, str) else column
    text = F.trim(value.cast("string"))
    parsed = (
        F.when(F.typeof(value) == "timestamp", F.try_to_timestamp(value))
        .when(text.rlike(_NUMBER), _from_number(text.cast("decimal(28,6)"), format))
        .otherwise(_from_iso(text))
    )
    remedy = (
        "\" as a time. Use ISO 8601, Unix time or MediaWiki's 20171023120000, give parse_time a `format`, "
        "or set it to null first."
    )
    unreadable = F.raise_error(F.concat(F.lit('Cannot read "'), text, F.lit(remedy)))
    return F.when(~text.isin("", "NaN"), F.coalesce(parsed, unreadable))


def time_of(frame: DataFrame, column: str | Column) -> Column:
    """As `parse_time`, but the whole column settles whether its numbers are dates or seconds."""
    value = named(column) if isinstance(column, str) else column
    type_ = frame.select(value).schema[0].dataType
    if isinstance(type_, TimestampType):
        return value
    if isinstance(type_, DateType):
        return F.timestamp_seconds(F.unix_date(value).cast("long") * 86_400)
    if not isinstance(type_, IntegralType | StringType):
        return parse_time(value)
    text = value.cast("string")
    are_dates, are_seconds = frame.agg(
        F.bool_and(text.rlike(_DATE)), F.bool_and(text.rlike(r"^-?\d{1,11}$"))
    ).collect()[0]
    if are_seconds and not are_dates:
        return F.timestamp_seconds(value.cast("long"))
    return parse_time(value, "date" if are_dates else "auto")


def micros_of(frame: DataFrame, column: str | Column) -> Column:
    return F.unix_micros(time_of(frame, column))


def _from_iso(text: Column) -> Column:
    timed = F.when(text.rlike(r"^\d{4}-\d\d-\d\d$"), F.concat(text, F.lit("T00:00:00"))).otherwise(text)
    zoned = F.when(
        timed.rlike(r":\d\d(\.\d+)?$") & ~timed.rlike(r"[+-]\d\d:\d\d$"), F.concat(timed, F.lit("Z"))
    )
    with_seconds = F.regexp_replace(F.coalesce(zoned, timed), r"([T ]\d\d:\d\d)(?=[Z+-])", "$1:00")
    return F.when(text.rlike(r"^\d{4}-\d\d-\d\d"), F.try_to_timestamp(with_seconds))


def _from_number(number: Column, format: TimeFormat) -> Column:
    digits = number.cast("long").cast("string")

    def unix(unit: str) -> Column:
        return F.timestamp_micros(F.floor(number * F.expr(f"{_MICROS_PER[unit]}BD")).cast("long"))

    def spelled(pattern: str, iso: str) -> Column:
        return F.when(digits.rlike(pattern), F.try_to_timestamp(F.regexp_replace(digits, pattern, iso)))

    if format == "date":
        return spelled(r"^(\d{4})(\d\d)(\d\d)$", "$1-$2-$3T00:00:00Z")
    mediawiki = spelled(_MEDIAWIKI, "$1-$2-$3T$4:$5:$6Z")
    if format != "auto":
        return mediawiki if format == "mediawiki" else unix(format)
    size = F.abs(number)
    return (
        F.when(digits.rlike(_DATE), None)
        .when(size < 10**11, unix("seconds"))
        .when(size < 10**13, unix("millis"))
        .when(size < 10**14, mediawiki)
        .when(size < 10**17, unix("micros"))
        .otherwise(unix("nanos"))
    )
