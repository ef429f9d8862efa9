"""Prints, as JSON, the values that pyarrow reads from each Parquet file of a folder."""

import json
import struct
import sys
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

MICROS = {"s": 1_000_000, "ms": 1000, "us": 1}


def plain(scalar):
    """Numbers become text, so that JSON rounds nothing. Floats go by their bits."""
    kind = scalar.type
    if not scalar.is_valid:
        return None
    if pa.types.is_struct(kind):
        return [plain(field) for field in scalar.values()]
    if pa.types.is_nested(kind):
        return [plain(item) for item in scalar.values]
    if pa.types.is_timestamp(kind):
        return str(scalar.value // 1000 if kind.unit == "ns" else scalar.value * MICROS[kind.unit])
    if pa.types.is_date(kind):
        return str(scalar.value)
    value = scalar.as_py()
    if pa.types.is_floating(kind):
        return "NaN" if value != value else struct.pack(">d", value).hex()
    if pa.types.is_decimal(kind):
        return str(int(value.scaleb(kind.scale)))
    if isinstance(value, bytes):
        return value.hex()
    return value if isinstance(value, bool) else str(value)


def columns_of(path):
    table = pq.ParquetFile(path, coerce_int96_timestamp_unit="us").read()
    return [[plain(scalar) for scalar in column] for column in table.columns]


json.dump({path.name: columns_of(path) for path in Path(sys.argv[1]).glob("*.parquet")}, sys.stdout)
