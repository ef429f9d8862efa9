from datetime import datetime, timedelta, timezone

import numpy as np
import pandas as pd
import pytest
from pyspark.sql import functions as F

from featureloom import parse_time
from featureloom.durations import duration_micros
from featureloom.errors import FeatureloomError
from featureloom.times import time_of

NOON = int(datetime(2017, 10, 23, 12, tzinfo=timezone.utc).timestamp())


@pytest.fixture
def far_from_utc(spark):
    before = spark.conf.get("spark.sql.session.timeZone")
    spark.conf.set("spark.sql.session.timeZone", "America/Los_Angeles")
    yield spark
    spark.conf.set("spark.sql.session.timeZone", before)


def seconds(spark, values, type_="string", **options):
    frame = spark.createDataFrame([(value,) for value in values], f"v {type_}")
    return [row[0] for row in frame.select(F.unix_seconds(parse_time("v", **options))).collect()]


def test_every_spelling_matches_pandas(far_from_utc):
    unix = np.random.default_rng(5).integers(4e8, 4e9, 40)
    times = pd.to_datetime(unix, unit="s", utc=True)
    spellings = [
        times.strftime("%Y%m%d%H%M%S"),
        times.strftime("%Y-%m-%d %H:%M:%S"),
        times.strftime("%Y-%m-%dT%H:%M:%S.250Z"),
        times.tz_convert("Asia/Kolkata").strftime("%Y-%m-%dT%H:%M:%S%z"),
        [time.isoformat() for time in times.tz_convert("America/New_York")],
        *([str(second * scale) for second in unix] for scale in (1, 10**3, 10**6, 10**9)),
    ]
    texts = [text for spelling in spellings for text in spelling]
    assert seconds(far_from_utc, texts) == list(unix) * len(spellings)


def test_short_forms_and_gaps(far_from_utc):
    texts = ["2017-10-23", " 2017-10-23 12:00 ", "2017-10-23T14:00+02:00", "", None]
    assert seconds(far_from_utc, texts) == [NOON - 12 * 3600, NOON, NOON, None, None]


@pytest.mark.parametrize(
    ("type_", "value", "expected"),
    [
        ("long", 20171023120000, NOON),
        ("double", 20171023120000.0, NOON),
        ("int", NOON, NOON),
        ("double", float("nan"), None),
        ("date", datetime(2017, 10, 23).date(), NOON - 12 * 3600),
        ("timestamp_ntz", datetime(2017, 10, 23, 12), NOON),
        ("timestamp", datetime(2017, 10, 23, 12, tzinfo=timezone.utc), NOON),
    ],
)
def test_typed_columns(far_from_utc, type_, value, expected):
    assert seconds(far_from_utc, [value], type_) == [expected]


def test_a_format_settles_what_size_cannot(spark):
    assert seconds(spark, [5000], "long", format="millis") == [5]


def test_a_whole_column_settles_whether_its_numbers_are_dates(spark):
    def first(*values):
        frame = spark.createDataFrame([(value,) for value in values], "v long")
        return frame.select(F.unix_seconds(time_of(frame, "v"))).first()[0]

    assert first(20171023, 20171101, None) == NOON - 12 * 3600
    assert first(20171023, 86_400) == 20171023


@pytest.mark.parametrize("text", ["yesterday", "20171323120000", "2017-02-30", "20171023"])
def test_an_unreadable_time_is_shown(spark, text):
    with pytest.raises(Exception, match=f'Cannot read "{text}" as a time'):
        seconds(spark, [text])


def test_durations():
    assert {duration_micros(it) for it in ("90m", "1.5 hours", "90 mins", 5400, timedelta(minutes=90))} == {
        54e8
    }
    for wrong in ("1 month", "5ms", "-1d", -1, "soon"):
        with pytest.raises(FeatureloomError, match="not a length of time"):
            duration_micros(wrong)
