"""Brings some of a table's rows to the driver: the same ones, however the table is divided into chunks."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from featureloom.columns import ROW
from featureloom.tables.driver_table import in_row_order
from featureloom.tables.table import Table


def sample(table: Table, size: int, units: Sequence[str] = ()) -> pa.Table:
    """About `size` rows. Those that agree in `units` come together or not at all."""
    found = table.total(lambda chunk: {0: _Sample(chunk, size, units).thinned()})
    return found[0].rows if found else pa.table({})


def rows_among(table: Table, ids: pa.ChunkedArray) -> pa.Table:
    """Those with one of these values of `_row`, in row order. The table must not be empty."""
    wanted = ids.combine_chunks()
    found = table.total(lambda chunk: {0: [chunk.filter(pc.is_in(chunk[ROW], wanted))]})
    return in_row_order(pa.concat_tables(found[0]))


@dataclass(frozen=True)
class _Sample:
    rows: pa.Table
    size: int
    units: Sequence[str]

    def thinned(self) -> "_Sample":
        if len(self.rows) <= self.size:
            return self
        if self.units:
            keys = self.rows.select(self.units).to_pandas()
            drawn = pd.util.hash_pandas_object(keys, index=False).to_numpy()
        else:
            drawn = self.rows[ROW].to_numpy().astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
        last = np.partition(drawn, self.size - 1)[self.size - 1]
        return _Sample(self.rows.take(np.flatnonzero(drawn <= last)), self.size, self.units)

    def __add__(self, other: "_Sample") -> "_Sample":
        return _Sample(pa.concat_tables([self.rows, other.rows]), self.size, self.units).thinned()
