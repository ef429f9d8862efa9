"""A bundle's entries, which stand in for those of the store."""

import io
import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F
from pyspark.sql.types import StructType

from featureloom.backend import backend_of
from featureloom.columns import named
from featureloom.contract import StoredTable
from featureloom.errors import FeatureloomError
from featureloom.files.filesystem import is_remote, read_url
from featureloom.rows.new_rows import unreadable
from featureloom.store.cache import Cache
from featureloom.store.entry import Draft, Entry
from featureloom.store.scratch import Scratch

_REMEDY = "Training did not read it in this way, so train again with rows that do, and bundle that."


class SparkScratch(Scratch):
    """A bundle has nowhere to write."""

    is_in_store = False

    def keep(self, frame: DataFrame) -> DataFrame:
        return backend_of(self.spark).checkpointed(frame)


class SealedCache(Cache):
    def begin(self, kind: str, name: str) -> Draft:
        raise FeatureloomError("bad-bundle", f"The bundle does not hold the {kind} {name}. {_REMEDY}")


@dataclass(frozen=True)
class HeldEntry(Entry):
    def read_split(self, spark: SparkSession, split: str) -> DataFrame:
        schema = self.schema
        held = self._read(
            spark, self.split_path(split), StructType([it for it in schema if it.name not in self.left_out])
        )
        fault = "The bundle does not hold the column {} of the training rows. " + _REMEDY
        return held.select(
            *(
                unreadable(it, fault.format(it.name)).alias(it.name)
                if it.name in self.left_out
                else named(it.name)
                for it in schema
            )
        )

    def read_table(self, spark: SparkSession, table: StoredTable) -> DataFrame:
        return self._read(
            spark, f"{self.folder}/{table['folder']}", StructType.fromJson(json.loads(table["schema"]))
        )

    def read_table_in_order(self, spark: SparkSession, table: StoredTable) -> DataFrame:
        is_carried = self._is_out_of_reach(spark)
        return self.read_table(spark, table) if is_carried else super().read_table_in_order(spark, table)

    def _read(self, spark: SparkSession, folder: str, schema: StructType) -> DataFrame:
        within = f"{folder.removeprefix(f'{self.folder}/')}/"
        if not (parts := sorted(it for it in self.manifest["files"] if it.startswith(within))):
            raise FeatureloomError("bad-bundle", f"The bundle does not hold the training rows. {_REMEDY}")
        if self._is_out_of_reach(spark):
            return carried(spark, [Path(self.folder, it) for it in parts], schema)
        return spark.read.schema(schema).parquet(read_url(folder))

    def _is_out_of_reach(self, spark: SparkSession) -> bool:
        return not is_remote(self.folder) and not backend_of(spark).is_local()


def carried(spark: SparkSession, files: list[Path], schema: StructType) -> DataFrame:
    """Files of the driver's disk, for executors on other machines. Each becomes one partition."""
    backend = backend_of(spark)
    contents = [backend.share(it.read_bytes()) for it in files]
    plain = StructType.fromJson(json.loads(schema.json(), object_hook=_as_stored))

    def read(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        for asked in batches:
            wanted = pa.schema(list(asked["shape"].type))
            for number in asked["id"].to_pylist():
                file = pq.ParquetFile(io.BytesIO(contents[number].value), coerce_int96_timestamp_unit="us")
                for batch in file.iter_batches(columns=wanted.names):
                    yield from pa.Table.from_batches([batch]).select(wanted.names).cast(wanted).to_batches()

    # The empty column shows how this version of Spark wants each type in Arrow.
    parts = spark.range(0, len(files), 1, len(files)).withColumn("shape", F.lit(None).cast(plain))
    return backend.as_vectors(parts.mapInArrow(read, plain), schema)


def _as_stored(type_: dict[str, object]) -> object:
    """A vector as its struct, and nothing that cannot be null."""
    if type_.get("type") == "udt":
        return type_["sqlType"]
    flags = ("nullable", "containsNull", "valueContainsNull")
    return {key: key in flags or value for key, value in type_.items()}
