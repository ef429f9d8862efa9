"""Enough of a table, in the driver's memory, to screen ideas on. Every column is 64-bit numbers, with NaN for null."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd
import pyarrow as pa
from pyspark.sql import Column, DataFrame, types
from pyspark.sql import functions as F

from featureloom.backend import backend_of
from featureloom.columns import NAMES_A_KEY, named
from featureloom.measures.outcomes import Values
from featureloom.tables.table import numbers
from featureloom.times import micros_of

Kind = Literal["integer", "fraction", "truth", "text", "time"]

MOST_LEVELS = 64
_MOST_ROWS, _MOST_CELLS = 1_000_000, 16_000_000
_LONGEST_TEXT = 80
_PLACES = 1 << 40
_KINDS: list[tuple[type | tuple[type, ...], Kind]] = [
    (types.IntegralType, "integer"),
    (types.FractionalType, "fraction"),
    (types.BooleanType, "truth"),
    (types.StringType, "text"),
    ((types.DateType, types.TimestampType, types.TimestampNTZType), "time"),
]
_NAMES_A_DATE_PART = re.compile(r"(?i)year|quarter|month|week|day|weekday|hour|minute|second")


@dataclass(frozen=True)
class Field:
    name: str
    kind: Kind
    # Text is hashed, and times are in microseconds.
    values: Values
    # Of text with few values: each with its hash, the commonest first.
    levels: dict[str, float] = field(default_factory=dict)

    @cached_property
    def distinct(self) -> Values:
        return np.asarray(pd.unique(self.values[~np.isnan(self.values)]))

    @cached_property
    def is_whole(self) -> bool:
        """pandas stores whole numbers as fractions where some are missing."""
        return self.kind in ("integer", "fraction") and bool((self.distinct % 1 == 0).all())

    @property
    def can_be_key(self) -> bool:
        return self.kind == "text" or (self.is_whole and not self.is_date_part)

    @property
    def is_date_part(self) -> bool:
        return bool(_NAMES_A_DATE_PART.fullmatch(self.name))

    @property
    def names_a_key(self) -> bool:
        return bool(NAMES_A_KEY.search(self.name)) and self.can_be_key

    @property
    def is_amount(self) -> bool:
        return (
            self.kind in ("integer", "fraction", "truth") and not self.names_a_key and len(self.distinct) > 1
        )


@dataclass(frozen=True)
class Glimpse:
    frame: DataFrame
    fields: dict[str, Field]
    # What was asked for beside the table's own columns.
    extras: dict[str, Column]
    extra: dict[str, Values]
    # Of the table's rows.
    share: float
    size: int

    @staticmethod
    def of(
        frame: DataFrame, names: list[str], extras: dict[str, Column], drawn_by: Column | None = None
    ) -> "Glimpse":
        """In one job, once the rows are counted. Columns of other than simple types are left out."""
        kinds = {it: kind for it in names if (kind := _kind_of(frame.schema[it].dataType))}
        most = min(_MOST_ROWS, _MOST_CELLS // max(len(kinds) + len(extras), 1))
        columns = [
            *(_read(frame, *it) for it in kinds.items()),
            *(it.cast("double") for it in extras.values()),
        ]
        share, drawn = min(1.0, most / max(frame.count(), 1)), frame
        if share < 1:
            drawn = frame.where((place_of(*columns) if drawn_by is None else drawn_by) < share)
        chosen = drawn.select(F.lit(0), *(it.alias(f"c{n}") for n, it in enumerate(columns)))
        batches = backend_of(frame.sparkSession).as_batches(chosen)
        read = (
            pa.Table.from_batches(batches).columns[1:]
            if batches
            else [pa.chunked_array([], pa.string())] * len(columns)
        )
        fields = {name: _field(name, kind, it) for (name, kind), it in zip(kinds.items(), read, strict=False)}
        extra = {name: numbers(it) for name, it in zip(extras, read[len(kinds) :], strict=True)}
        return Glimpse(frame, fields, extras, extra, share, sum(map(len, batches)))

    def about(self, rows: DataFrame, on: dict[str, str]) -> "Glimpse":
        """Read again, and only what has a key of these rows."""
        keys = rows.select(*(named(it).alias(f"_key{n}") for n, it in enumerate(on))).distinct()
        matches = [named(it) == F.col(f"_key{n}") for n, it in enumerate(on.values())]
        return Glimpse.of(
            self.frame.join(F.broadcast(keys), matches, "left_semi"), list(self.fields), self.extras
        )


def place_of(*columns: Column) -> Column:
    """From 0 to 1, by a hash."""
    return F.pmod(F.xxhash64(F.lit("glimpse"), *columns), F.lit(_PLACES)) / _PLACES


def _kind_of(type_: types.DataType) -> Kind | None:
    return next((kind for among, kind in _KINDS if isinstance(type_, among)), None)


def _read(frame: DataFrame, name: str, kind: Kind) -> Column:
    column = named(name)
    if kind == "text":
        # Marked by its length, so that it is never taken for a value to write into code.
        hashed = F.rpad(F.md5(column), _LONGEST_TEXT + 1, "…")
        return F.when(F.length(column) > _LONGEST_TEXT, hashed).otherwise(column)
    number = (micros_of(frame, name) if kind == "time" else column).cast("double")
    if isinstance(frame.schema[name].dataType, types.LongType | types.DecimalType):
        # Long ids would run together as doubles.
        hashed = F.pmod(F.xxhash64(column.cast("string")), F.lit(1 << 52))
        return F.when(F.abs(number) >= 2.0**53, hashed.cast("double")).otherwise(number)
    return number


def _field(name: str, kind: Kind, column: pa.ChunkedArray) -> Field:
    if kind != "text":
        return Field(name, kind, numbers(column))
    coded = column.combine_chunks().dictionary_encode()
    texts, codes = coded.dictionary.to_numpy(zero_copy_only=False), coded.indices.fill_null(-1).to_numpy()
    hashes = (pd.util.hash_array(texts) >> np.uint64(12)).astype(np.float64)
    levels = {}
    if len(texts) <= MOST_LEVELS and all(len(it) <= _LONGEST_TEXT for it in texts):
        counts = np.bincount(codes[codes >= 0], minlength=len(texts))
        levels = {
            texts[it]: hashes[it] for it in sorted(range(len(texts)), key=lambda it: (-counts[it], texts[it]))
        }
    return Field(name, kind, np.append(hashes, np.nan)[codes], levels)
