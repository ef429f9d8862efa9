"""Rows that stay in Spark. The driver only ever gets sums of them."""

import pickle
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import pyarrow as pa
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import DoubleType, StructField, StructType

from featureloom.columns import ROW, named
from featureloom.files.filesystem import FileSystem, write_parquet
from featureloom.measures.outcomes import Values
from featureloom.measures.verdict import Spread
from featureloom.store.scratch import Scratch
from featureloom.tables.driver_table import derived
from featureloom.tables.table import Key, Sum, Table, add_up, renaming
from featureloom.vectors import VECTOR_FIELDS, is_vector

_CHUNK_BYTES = 16 << 20
_PARTITION_ROWS = 500_000
_QUANTILE_ERROR = 1e-4


@dataclass(frozen=True)
class SparkTable:
    frame: DataFrame
    scratch: Scratch
    # An upper bound on the number of rows.
    size: int
    # The columns by which `together` keeps rows in one chunk.
    kept_together: tuple[str, ...] = ()
    is_distributed = True

    @property
    def columns(self) -> list[str]:
        return self.frame.columns

    def select(self, columns: Iterable[str] | dict[str, str]) -> "SparkTable":
        names = {ROW: ROW, **renaming(columns)}
        return self._with(self.frame.select(*(named(old).alias(new) for new, old in names.items())))

    def where(self, column: str, values: Sequence[str]) -> "SparkTable":
        return self._with(self.frame.where(named(column).isin(list(values))))

    def beside(self, other: Table) -> "SparkTable":
        assert isinstance(other, SparkTable)
        return self._with(self.frame.join(other.frame, ROW))

    def above(self, other: Table) -> "SparkTable":
        assert isinstance(other, SparkTable)
        return self._with(self.frame.unionByName(other.frame))

    def together(self, columns: list[str]) -> "SparkTable":
        return replace(self, kept_together=tuple(columns))

    def derive(
        self, keep: list[str], names: list[str], compute: Callable[[pa.Table], list[Values]]
    ) -> "SparkTable":
        fields = [
            *(self.frame.schema[name] for name in [ROW, *keep]),
            *(StructField(it, DoubleType()) for it in names),
        ]
        return self._with(
            self.mapped(partial(derived, keep=keep, names=names, compute=compute), StructType(fields))
        )

    def mapped(self, convert: Callable[[pa.Table], pa.Table], schema: StructType) -> DataFrame:
        return self._on_chunks(
            lambda chunks: (b for chunk in chunks for b in convert(chunk).to_batches()), schema
        )

    def total(self, measure: Callable[[pa.Table], dict[Key, Sum]]) -> dict[Key, Sum]:
        def of_partition(chunks: Iterator[pa.Table]) -> Iterator[pa.RecordBatch]:
            yield pa.RecordBatch.from_pydict({"sums": [pickle.dumps(add_up(map(measure, chunks)))]})

        return add_up(
            pickle.loads(sums) for (sums,) in self._on_chunks(of_partition, "sums binary").collect()
        )

    def commonest(self, column: str, limit: int) -> list[str]:
        counts = self.frame.where(named(column).isNotNull()).groupBy(named(column)).count()
        return [value for value, _ in counts.orderBy(F.desc("count"), named(column)).take(limit)]

    def quantiles(self, column: str, shares: list[float]) -> list[float]:
        return self.frame.approxQuantile(column, shares, _QUANTILE_ERROR)

    def spreads(self, units: list[str], columns: list[str]) -> list[Spread]:
        present = (F.nanvl(name, F.lit(None)) for name in columns)
        sums = self.frame.groupBy(*map(named, units)).agg(
            *(F.sum(it).alias(name) for it, name in zip(present, columns, strict=True))
        )
        totals = sums.agg(*(F.struct(F.count(name), F.sum(F.col(name) * F.col(name))) for name in columns))
        return [Spread(count, squares or 0.0) for count, squares in totals.collect()[0]]

    def settled(self) -> "SparkTable":
        return self._with(self.scratch.keep(self.frame))

    def write(self, files: FileSystem, location: str) -> None:
        write_parquet(self.frame, location)

    def _with(self, frame: DataFrame) -> "SparkTable":
        return replace(self, frame=frame)

    def _on_chunks(
        self, work: Callable[[Iterator[pa.Table]], Iterator[pa.RecordBatch]], schema: StructType | str
    ) -> DataFrame:
        frame, limit = self.frame.select(*map(_for_arrow, self.frame.schema)), float(_CHUNK_BYTES)
        if self.kept_together:
            frame, limit = (
                frame.repartition(1 + self.size // _PARTITION_ROWS, *self.kept_together),
                float("inf"),
            )
        return frame.mapInArrow(lambda batches: work(_chunks(batches, limit)), schema)


def _for_arrow(field: StructField) -> Column:
    """A vector travels as the struct that it is in Parquet, but one whose fields may be null."""
    if not is_vector(field):
        return named(field.name)
    return F.struct(*(F.unwrap_udt(named(field.name))[part].alias(part) for part in VECTOR_FIELDS)).alias(
        field.name
    )


def _chunks(batches: Iterable[pa.RecordBatch], limit: float) -> Iterator[pa.Table]:
    held: list[pa.RecordBatch] = []
    size = 0
    for batch in batches:
        if batch.num_rows:
            held.append(batch)
            size += batch.nbytes
        if size >= limit:
            yield pa.Table.from_batches(held)
            held, size = [], 0
    if held:
        yield pa.Table.from_batches(held)
