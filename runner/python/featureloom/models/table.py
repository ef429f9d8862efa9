"""Lines up stored columns in the driver's memory, in row order, without a Spark job."""

import pyarrow as pa
import pyarrow.parquet as pq

from featureloom.columns import ROW
from featureloom.engine.selection import Feature
from featureloom.store.entry import Entry
from featureloom.store.filesystem import FileSystem


def read_columns(files: FileSystem, entry: Entry, split: str, columns: list[str]) -> pa.Table:
    """`_row` and these columns. Every entry holds the same rows, so all such tables line up."""
    wanted = list(dict.fromkeys([ROW, *columns]))
    with files.reading(entry.split_path(split)) as folder:
        # Nanoseconds, Arrow's default for Spark's timestamps, overflow outside 1677 to 2262.
        parts = [pq.ParquetFile(file, coerce_int96_timestamp_unit="us") for file in folder.glob("*.parquet")]
        table = pa.concat_tables([part.read(wanted).select(wanted) for part in parts])
    return table.take(table[ROW].combine_chunks().to_numpy().argsort(kind="stable"))


def read_features(files: FileSystem, features: list[Feature], split: str) -> dict[str, pa.ChunkedArray]:
    columns: dict[str, pa.ChunkedArray] = {}
    for feature in features:
        table = read_columns(files, feature.entry, split, feature.columns)
        for name in feature.columns:
            is_hidden = feature.is_masked and split != "train"
            columns[name] = table[name].take(pa.nulls(len(table), pa.int8())) if is_hidden else table[name]
    return columns
