"""Counts and profiles rows once they are stored. NumPy does this many times faster than a Spark job."""

import pickle
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import reduce

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from pyspark.sql import SparkSession
from pyspark.sql import functions as F
from pyspark.sql.types import AtomicType

from featureloom.backend import backend_of, filesystem_for
from featureloom.columns import ROW, hashable, named
from featureloom.contract import Tally
from featureloom.files.filesystem import FileSystem, is_remote, read_url
from featureloom.rows.profiles import Profile

_MOST_BYTES_FETCHED = 256 << 20


@dataclass(frozen=True)
class Survey:
    count: int
    # Of the row ids, in any order: equal checksums mean the same rows.
    checksum: int
    profiles: list[Profile]

    @classmethod
    def of(cls, batch: pa.RecordBatch, columns: list[str]) -> "Survey":
        return cls(len(batch), _checksum(batch[ROW]), [Profile.of(batch[name]) for name in columns])

    def __add__(self, other: "Survey") -> "Survey":
        profiles = [own + more for own, more in zip(self.profiles, other.profiles, strict=True)]
        return Survey(self.count + other.count, (self.checksum + other.checksum) % 2**64, profiles)

    @property
    def tally(self) -> Tally:
        return {"count": self.count, "checksum": str(self.checksum)}


def survey(spark: SparkSession, folder: str, columns: list[str]) -> Survey:
    """One batch at a time, here or on the executors, so that memory does not grow with the rows."""
    files = filesystem_for(spark, folder)
    # Over Spark Connect the model is trained here, so a small output has to come anyway.
    is_near = not is_remote(folder) or (
        backend_of(spark).is_server() and sum(it.size for it in files.walk(folder)) <= _MOST_BYTES_FETCHED
    )
    parts = _here(files, folder, columns) if is_near else _on_executors(spark, folder, columns)
    return reduce(Survey.__add__, parts, Survey(0, 0, [Profile()] * len(columns)))


def _here(files: FileSystem, folder: str, columns: list[str]) -> Iterator[Survey]:
    with files.reading(folder) as local:
        for file in local.glob("*.parquet"):
            with pq.ParquetFile(file) as parquet:
                yield from (Survey.of(it, columns) for it in parquet.iter_batches(columns=[ROW, *columns]))


def _on_executors(spark: SparkSession, folder: str, columns: list[str]) -> Iterator[Survey]:
    def survey_partition(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        if parts := [Survey.of(batch, columns) for batch in batches]:
            yield pa.record_batch([pa.array([pickle.dumps(reduce(Survey.__add__, parts))])], ["survey"])

    stored = spark.read.parquet(read_url(folder))
    # Spark cannot send every nested type as Arrow, and only whether such values differ matters here.
    flat = (
        named(name)
        if isinstance(stored.schema[name].dataType, AtomicType)
        else F.when(named(name).isNotNull(), F.hex(F.xxhash64(hashable(stored, name)))).alias(name)
        for name in columns
    )
    surveys = stored.select(ROW, *flat).mapInArrow(survey_partition, "survey binary")
    return (pickle.loads(part) for (part,) in surveys.collect())


def _checksum(rows: pa.Array) -> int:
    """The ids are scrambled first (by SplitMix64), so that a lost row and a repeated one cannot cancel out."""
    bits = rows.fill_null(-1).to_numpy().astype(np.uint64) + np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        bits = (bits ^ (bits >> np.uint64(shift))) * np.uint64(factor)
    return int((bits ^ (bits >> np.uint64(31))).sum())
