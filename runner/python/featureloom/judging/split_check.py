"""Warns of a split that lets a model learn from the days on which it is tested."""

import math

from pyspark.sql.types import DateType, TimestampNTZType, TimestampType

from featureloom.columns import ROW_TIME
from featureloom.measures.moments import Moments
from featureloom.models.examples import Examples
from featureloom.store.entry import Draft
from featureloom.tables.table import numbers

# Evenly spread times reach 1.7 standard deviations from their mean.
_AMONG = 1.5
_HARM = "a feature that merely tells days apart can then look like a gain"


def check_split(examples: Examples) -> None:
    rows, cache = examples.rows, examples.engine.cache

    def build(draft: Draft) -> None:
        cache.record("entry", f"rows/{rows.spec['dataset']}")
        if message := _mixed_times(examples) if rows.source["time"] else _unused_dates(examples):
            draft.warn("random-split", message)

    cache.obtain("split-check", rows.spec["dataset"], build)


def _mixed_times(examples: Examples) -> str | None:
    train, test = (
        examples.load(split, examples.time_key).total(
            lambda chunk: {0: Moments.of(numbers(chunk[ROW_TIME]))}
        )[0]
        for split in ("train", "test")
    )
    overlaps = test.low < train.high and train.low < test.high
    if not overlaps or abs(test.mean - train.mean) >= _AMONG * math.sqrt(train.variance):
        return None
    time = examples.rows.source["time"]
    return (
        f"By {time}, the test rows lie among the training rows, and {_HARM}. Test on the latest rows instead."
    )


def _unused_dates(examples: Examples) -> str | None:
    rows, kinds = examples.rows, (DateType, TimestampType, TimestampNTZType)
    dates = [
        it.name for it in rows.entry.schema if isinstance(it.dataType, kinds) and it.name not in rows.masked
    ]
    if not dates:
        return None
    return (
        f"The data has dates ({', '.join(dates)}), but the dataset sets no `time`. Rows of one day may be on both "
        f"sides of the split, and count as independent; {_HARM}. Set the dataset's `time`."
    )
