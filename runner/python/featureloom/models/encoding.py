"""Turns columns of any type into numbers, by rules that the training rows alone decide."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from featureloom.errors import FeatureloomError

Matrix = NDArray[np.float32]

_LARGEST = float(np.finfo(np.float32).max)


@dataclass(frozen=True)
class Encoder:
    name: str
    # For text. A value that training never saw counts as missing.
    categories: pa.Array | None = None
    # Subtracted first, because 32 bits cannot tell apart times or ids that are large and close.
    origin: float = 0.0

    def encode(self, column: pa.ChunkedArray) -> NDArray[np.float64]:
        if self.categories is not None:
            column = pc.index_in(column, value_set=self.categories)
        return np.clip(_numbers(self.name, column) - self.origin, -_LARGEST, _LARGEST)


def fit_encoder(name: str, column: pa.ChunkedArray) -> Encoder:
    if pa.types.is_string(column.type) or pa.types.is_binary(column.type):
        return Encoder(name, categories=column.drop_null().unique().sort())
    values = _numbers(name, column)
    finite = values[np.isfinite(values)]
    is_narrow = len(finite) > 0 and finite.min() > max(1 << 24, np.ptp(finite))
    return Encoder(name, origin=float(finite.min()) if is_narrow else 0.0)


def encode(encoders: list[Encoder], columns: dict[str, pa.ChunkedArray], rows: int) -> Matrix:
    matrix = np.empty((rows, len(encoders)), dtype=np.float32)
    for slot, encoder in enumerate(encoders):
        matrix[:, slot] = encoder.encode(columns[encoder.name])
    return matrix


def _numbers(name: str, column: pa.ChunkedArray) -> NDArray[np.float64]:
    """NaN stands for null, and times are in seconds."""
    if pa.types.is_timestamp(column.type) or pa.types.is_date(column.type):
        return _numbers(name, column.cast(pa.timestamp("us")).cast(pa.int64())) / 1e6
    if pa.types.is_nested(column.type):
        remedy = "Have an extractor turn it into numbers or text, such as its size or its first element."
        raise FeatureloomError("bad-feature", f"A model cannot use {name}, of type {column.type}. {remedy}")
    return np.asarray(column.cast(pa.float64(), safe=False).to_numpy(), dtype=np.float64)
