"""Lines up stored columns as one table."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import reduce

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from featureloom.classes import Classes, place_in
from featureloom.columns import ROW, named
from featureloom.engine.selection import Feature
from featureloom.files.filesystem import FileSystem
from featureloom.tables.driver_table import CHUNK_ROWS, DriverTable, row_order
from featureloom.tables.table import NULL_TEXT


@dataclass(frozen=True)
class Source:
    feature: Feature
    column: str
    # For a column whose values name parts or slices.
    as_text: bool = False
    # For a label that is read as the number of its class.
    classes: Classes = ()
    # For a column that is only ever read as numbers.
    may_narrow: bool = False


def read_rows(files: FileSystem, location: str, columns: list[str] | None = None) -> pa.Table:
    """A Parquet file or folder, in row order."""
    return pa.table(dict(_read_columns(files, location, columns)))


def _read_columns(
    files: FileSystem, location: str, names: list[str] | None
) -> Iterator[tuple[str, pa.ChunkedArray]]:
    """`_row` first. One at a time, since putting a column in order takes as much memory again."""
    with files.reading(location) as path, ExitStack() as opened:
        # Nanoseconds, Arrow's default for Spark's timestamps, overflow outside 1677 to 2262.
        parts = [
            opened.enter_context(pq.ParquetFile(file, coerce_int96_timestamp_unit="us"))
            for file in (sorted(path.glob("*.parquet")) if path.is_dir() else [path])
        ]
        order = None
        for name in dict.fromkeys([ROW, *(parts[0].schema_arrow.names if names is None else names)]):
            values = pa.concat_tables(it.read([name]) for it in parts)[name]
            order = row_order(values) if name == ROW else order
            yield name, values if order is None else values.take(order)


def load_in_driver(files: FileSystem, split: str, sources: dict[str, Source]) -> DriverTable:
    """Every entry holds the same rows, so their columns line up once each is in row order."""
    columns: dict[str, pa.ChunkedArray] = {}
    for group in _by_entry(sources):
        entry = next(iter(group.values())).feature.entry
        for column, values in _read_columns(
            files, entry.split_path(split), [it.column for it in group.values()]
        ):
            if column == ROW:
                columns.setdefault(ROW, values)
            columns |= {
                name: _as_read(values, it, split) for name, it in group.items() if it.column == column
            }
    return DriverTable(pa.table({name: columns[name] for name in [ROW, *sources]}))


def _as_read(values: pa.ChunkedArray, source: Source, split: str) -> pa.ChunkedArray:
    if source.feature.is_masked and split != "train":
        values = values.take(pa.nulls(len(values), pa.int8()))
    if source.classes:
        values = pc.index_in(values, pa.array(source.classes, values.type)).cast(pa.float64())
    if source.as_text:
        return values.cast(pa.string()).fill_null(NULL_TEXT)
    return _narrowed(values) if source.may_narrow and len(values) > CHUNK_ROWS else values


def _narrowed(values: pa.ChunkedArray) -> pa.ChunkedArray:
    """The same numbers in fewer bytes, if they are whole and small."""
    if pa.types.is_integer(values.type) or pa.types.is_floating(values.type):
        for type_ in (pa.int8(), pa.int16(), pa.int32()):
            with suppress(pa.ArrowInvalid):
                # The start is tried first, which rules out most types at no cost.
                values.slice(0, 1000).cast(type_)
                return values.cast(type_)
    return values


def join_in_spark(split: str, sources: dict[str, Source], read: Callable[[Feature], DataFrame]) -> DataFrame:
    """`read` gives `_row` and the columns of a feature's entry."""

    def column(source: Source) -> Column:
        values = (
            F.when(F.lit(split == "train"), named(source.column))
            if source.feature.is_masked
            else named(source.column)
        )
        if source.classes:
            return place_in(F.array(*map(F.lit, source.classes)), values).cast("double")
        return F.coalesce(values.cast("string"), F.lit(NULL_TEXT)) if source.as_text else values

    frames = (
        read(next(iter(group.values())).feature).select(
            ROW, *(column(it).alias(name) for name, it in group.items())
        )
        for group in _by_entry(sources)
    )
    return reduce(lambda left, right: left.join(right, ROW), frames)


def _by_entry(sources: dict[str, Source]) -> list[dict[str, Source]]:
    groups: dict[str, dict[str, Source]] = {}
    for name, source in sources.items():
        groups.setdefault(source.feature.entry.folder, {})[name] = source
    return list(groups.values())
