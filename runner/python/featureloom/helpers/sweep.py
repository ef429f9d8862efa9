"""Summarises, for each question, the events that count at its moment.

A range join pairs every question with every event of its key, and Spark's sliding frame adds the whole window up
again for every row: both take hours on a busy key. Here one shuffle brings each key's questions and events
together, and NumPy answers them all.
"""

from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyspark.sql import DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import AtomicType, DoubleType, LongType, StructField, StructType

from featureloom.helpers.coverage import Places
from featureloom.helpers.windows import START, TIME, VALUE, Timeline, Wanted

# Keys are answered together until they have this many rows.
_CHUNK_ROWS = 500_000


def sweep(
    events: DataFrame, questions: DataFrame, keys: list[str], kept: list[str], wanted: list[Wanted]
) -> DataFrame:
    """The kept columns of each question, and what is wanted.

    Both frames have the keys and `TIME`, and events also `START` and `VALUE`. None of these may be null.
    """
    both = questions.unionByName(events, allowMissingColumns=True)
    # Arrow compares no lists or structs.
    nested = [name for name in keys if not isinstance(both.schema[name].dataType, AtomicType)]
    both = both.withColumns({name: F.to_json(F.struct(name)) for name in nested})
    # Spark wants something to partition by, even where all rows are one key.
    together = both.repartition(*keys).sortWithinPartitions(*keys) if keys else both.repartition(F.lit(0))
    types = {"count": LongType(), "distinct": LongType(), "last": events.schema[VALUE].dataType}
    fields = [
        *(StructField(name, both.schema[name].dataType) for name in kept),
        *(StructField(it.name, types.get(it.statistic, DoubleType())) for it in wanted),
    ]
    return together.mapInArrow(
        partial(answer_sorted, keys=keys, kept=kept, wanted=wanted), StructType(fields)
    )


def answer_sorted(
    batches: Iterable[pa.RecordBatch], keys: list[str], kept: list[str], wanted: list[Wanted]
) -> Iterator[pa.RecordBatch]:
    """Questions and events come mixed, in the order of their keys. A question has no `START`."""
    for rows in _whole_keys(batches, keys):
        key_of, is_event = _numbered(rows, keys), rows[START].is_valid().to_numpy()
        asking = np.flatnonzero(~is_event)
        if len(asking):
            times = rows[TIME].to_numpy()
            asking = asking[np.lexsort((times[asking], key_of[asking]))]
            events = rows.select([TIME, START, VALUE]).filter(is_event)
            answers = Timeline(key_of[asking], times[asking], key_of[is_event], events).answers(wanted)
            columns = [*rows.select(kept).take(asking).columns, *answers]
            yield from pa.table(columns, [*kept, *(it.name for it in wanted)]).to_batches()


def _whole_keys(batches: Iterable[pa.RecordBatch], keys: list[str]) -> Iterator[pa.Table]:
    """Memory holds a chunk or the largest key, however large the partition is."""
    held: list[pa.RecordBatch] = []
    count = 0
    for batch in batches:
        if count >= _CHUNK_ROWS and (key_of := _numbered(pa.Table.from_batches([batch]), keys)).any():
            last = int(np.searchsorted(key_of, key_of[-1]))
            yield pa.Table.from_batches([*held, batch.slice(0, last)])
            held, count, batch = [], 0, batch.slice(last)
        held.append(batch)
        count += len(batch)
    if count:
        yield pa.Table.from_batches(held)


def _numbered(rows: pa.Table, keys: list[str]) -> Places:
    """The rows of one key are neighbours."""
    is_new = np.zeros(len(rows), bool)
    for key in rows.select(keys).columns:
        is_new[1:] |= pc.not_equal(key[1:], key[:-1]).to_numpy()
    return np.cumsum(is_new)
