"""Rows in the driver's memory, in row order. Nothing here starts a Spark job."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from numpy.typing import NDArray

from featureloom.columns import ROW
from featureloom.files.filesystem import FileSystem
from featureloom.measures.outcomes import Values
from featureloom.measures.units import number_keys, spread_over
from featureloom.measures.verdict import Spread
from featureloom.tables.table import Key, Sum, Table, add_up, numbers, renaming

# Working on rows takes many times the memory of holding them.
CHUNK_ROWS = 1 << 20


@dataclass(frozen=True)
class DriverTable:
    rows: pa.Table
    is_one_chunk: bool = False
    is_distributed = False

    @property
    def columns(self) -> list[str]:
        return list(self.rows.column_names)

    def select(self, columns: Iterable[str] | dict[str, str]) -> "DriverTable":
        names = {ROW: ROW, **renaming(columns)}
        return replace(self, rows=pa.table({new: self.rows[old] for new, old in names.items()}))

    def where(self, column: str, values: Sequence[str]) -> "DriverTable":
        return replace(
            self, rows=self.rows.filter(pc.is_in(self.rows[column], pa.array(values, pa.string())))
        )

    def beside(self, other: Table) -> "DriverTable":
        assert isinstance(other, DriverTable) and other.rows[ROW].equals(self.rows[ROW])
        return replace(
            self, rows=pa.table({name: it.rows[name] for it in (self, other) for name in it.columns})
        )

    def above(self, other: Table) -> "DriverTable":
        assert isinstance(other, DriverTable)
        return replace(self, rows=in_row_order(pa.concat_tables([self.rows, other.rows])))

    def together(self, columns: list[str]) -> "DriverTable":
        return replace(self, is_one_chunk=bool(columns))

    def chunks(self) -> list[pa.Table]:
        """At least one. They share the table's memory."""
        size = max(len(self.rows), 1) if self.is_one_chunk else CHUNK_ROWS
        return [self.rows.slice(start, size) for start in range(0, max(len(self.rows), 1), size)]

    def with_values(self, keep: list[str], names: list[str], values: list[Values]) -> "DriverTable":
        """As `derive`, with values that are at hand for all rows."""
        return replace(self, rows=derived(self.rows, keep, names, lambda _: values))

    def derive(
        self, keep: list[str], names: list[str], compute: Callable[[pa.Table], list[Values]]
    ) -> "DriverTable":
        return replace(self, rows=pa.concat_tables(derived(it, keep, names, compute) for it in self.chunks()))

    def total(self, measure: Callable[[pa.Table], dict[Key, Sum]]) -> dict[Key, Sum]:
        return add_up(map(measure, self.chunks())) if len(self.rows) else {}

    def commonest(self, column: str, limit: int) -> list[str]:
        counts = pa.Table.from_struct_array(self.rows[column].drop_null().value_counts())
        return list(
            counts.sort_by([("counts", "descending"), ("values", "ascending")])["values"][:limit].to_pylist()
        )

    def quantiles(self, column: str, shares: list[float]) -> list[float]:
        values = numbers(self.rows[column])
        present = values[~np.isnan(values)]
        return list(np.quantile(present, shares, method="inverted_cdf").tolist()) if len(present) else []

    def spreads(self, units: list[str], columns: list[str]) -> list[Spread]:
        of_row = number_keys([self.rows[name] for name in units])
        return [spread_over(of_row, numbers(self.rows[name])) for name in columns]

    def settled(self) -> "DriverTable":
        return self

    def write(self, files: FileSystem, location: str) -> None:
        with files.writing(location) as file:
            # Scores hardly repeat, and looking for repeats takes longer than all the rest.
            pq.write_table(self.rows, file, use_dictionary=False)


def derived(
    chunk: pa.Table, keep: list[str], names: list[str], compute: Callable[[pa.Table], list[Values]]
) -> pa.Table:
    values = compute(chunk) if len(chunk) else [np.zeros(0)] * len(names)
    return pa.table({**{name: chunk[name] for name in [ROW, *keep]}, **dict(zip(names, values, strict=True))})


def in_row_order(table: pa.Table) -> pa.Table:
    order = row_order(table[ROW])
    return table if order is None else table.take(order)


def row_order(ids: pa.ChunkedArray) -> NDArray[np.intp] | None:
    """None if they are in order already."""
    rows = ids.to_numpy()
    return None if (rows[1:] > rows[:-1]).all() else rows.argsort(kind="stable")
