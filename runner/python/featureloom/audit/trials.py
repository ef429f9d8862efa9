"""Puts one feature through changes on one side of the split, and brings its values to the driver."""

from dataclasses import dataclass, field
from functools import cached_property, reduce
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from featureloom.audit.changes import Change
from featureloom.audit.replay import Replay, Trace
from featureloom.audit.sources import Sources
from featureloom.audit.thinning import Thinning, thinning_for
from featureloom.audit.values import Reference, as_values, comparable, is_simple
from featureloom.backend import backend_of
from featureloom.columns import ROW, ROW_TIME, named
from featureloom.contract import AuditNote, ExtractorSource, Leak
from featureloom.engine.brief import spare_preparations
from featureloom.engine.features import Engine
from featureloom.isolation import isolated
from featureloom.store.entry import Entry
from featureloom.tables.stored import read_rows

_RUN = "_run"
# How many numbers a list or a vector is taken to hold.
_NESTED_WIDTH = 50


@dataclass
class Suspect:
    """A feature that is being audited, and what has been found so far."""

    engine: Engine
    extractor: ExtractorSource
    entry: Entry
    leaks: list[Leak] = field(default_factory=list)
    notes: list[AuditNote] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.name = self.extractor["name"]
        self.fields = [it for it in self.entry.schema if it.name != ROW]
        self.sources = Sources(self.engine, self.entry)
        self.trace = Trace(Path(self.engine.scope["root"], self.extractor["file"]), self.name)

    def note(self, note: AuditNote) -> None:
        if note not in self.notes:
            self.notes.append(note)

    def unchecked(self, message: str) -> None:
        self.note({"feature": self.name, "code": "unchecked", "message": message})


class Trials:
    def __init__(self, suspect: Suspect, split: str) -> None:
        self.suspect, self.split = suspect, split
        self._engine, self._fields = suspect.engine, suspect.fields
        self.draws_numbers = False

    @cached_property
    def thinning(self) -> Thinning | None:
        width = sum(1 if is_simple(it) else _NESTED_WIDTH for it in self._fields)
        return thinning_for(self._engine.rows, self.split, width, self.suspect.sources.side)

    @cached_property
    def reference(self) -> Reference:
        engine, entry, name = self._engine, self.suspect.entry, self.suspect.name
        if self.thinning:
            message = f"{name} was probed on {self.thinning.describe()}, since the data is large."
            self.suspect.note({"feature": name, "code": "sampled", "message": message})
            [values] = self.run([Change()])
        elif all(map(is_simple, self._fields)):
            values = as_values(read_rows(engine.cache.files, entry.split_path(self.split)), self._fields)
        else:
            [values] = self.collect([entry.read_split(engine.spark, self.split)])
        return Reference(values[~values.index.duplicated()].sort_index(), self._fields)

    @cached_property
    def times(self) -> "pd.Series[float]":
        """Of the reference's rows, in microseconds. NaN for a row without one."""
        engine = self._engine
        if self.thinning:
            table = self._table(self.rows().select(ROW, ROW_TIME))
        else:
            table = read_rows(engine.cache.files, engine.rows.entry.split_path(self.split), [ROW_TIME])
        micros = table[ROW_TIME].cast(pa.timestamp("us")).cast(pa.int64()).to_numpy().astype(np.float64)
        return pd.Series(micros, index=table[ROW].to_numpy()).reindex(self.reference.values.index)

    def rows(self) -> DataFrame:
        return self._replay(Change()).stored_rows(self.split)

    def frame(self, change: Change) -> DataFrame:
        frame = self._replay(change).frame(self.suspect.extractor)
        self.draws_numbers |= backend_of(self._engine.spark).draws_numbers(frame)
        return frame

    def run(self, changes: list[Change]) -> list[pd.DataFrame]:
        return self.collect([self.frame(change) for change in changes])

    def collect(self, frames: list[DataFrame]) -> list[pd.DataFrame]:
        """In one job. A run may lack a column, such as one for a category that only the future has."""
        columns = [frame.columns for frame in frames]
        parts = (
            frame.selectExpr(
                f"{number} AS {_RUN}", ROW, *(comparable(it, columns[number]) for it in self._fields)
            )
            for number, frame in enumerate(frames)
        )
        with isolated(self._engine.spark):
            if self.suspect.entry.manifest["standsAlone"]:
                spare_preparations(self._engine.spark, frames[:1])
            table = self._table(reduce(DataFrame.union, parts))
        return [
            as_values(
                table.filter(pc.equal(table[_RUN], number)), [it for it in self._fields if it.name in given]
            )
            for number, given in enumerate(columns)
        ]

    def identify(self, row: int) -> str:
        """As `_row 7` or `id 42`, by which the viewer finds it."""
        rows = self._engine.rows
        if not (names := rows.source["id"] or rows.spec["group"]):
            return f"{ROW} {row}"
        found = (
            rows.read(self.split).where(F.col(ROW) == row).select(*(named(it).cast("string") for it in names))
        )
        shown = [f"{name} {value}" for name, value in zip(names, found.collect()[0], strict=True)]
        return ", ".join(shown if rows.source["id"] else [f"{ROW} {row}", *shown])

    def _replay(self, change: Change) -> Replay:
        return Replay(self._engine, self.split, change, self.thinning, self.suspect.trace)

    def _table(self, frame: DataFrame) -> pa.Table:
        batches = backend_of(self._engine.spark).as_batches(frame)
        return (
            pa.Table.from_batches(batches)
            if batches
            else pa.table({name: pa.array([], pa.int64()) for name in frame.columns})
        )
