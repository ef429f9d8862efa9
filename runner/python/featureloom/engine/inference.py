"""Computes features for rows that have none in the store, exactly as for the test rows."""

from functools import cached_property

from pyspark.sql import DataFrame

from featureloom.columns import ROW
from featureloom.contract import Tally
from featureloom.engine.calls import attributed_to
from featureloom.engine.feature_writing import require_same_columns
from featureloom.engine.features import Engine, Output
from featureloom.engine.matrix_outputs import on_new_rows
from featureloom.engine.row_check import row_mismatch
from featureloom.engine.selection import Feature
from featureloom.isolation import isolated
from featureloom.rows.survey import survey
from featureloom.store.scratch import Scratch


class Inference:
    def __init__(self, engine: Engine, split: str, rows: DataFrame, scratch: Scratch) -> None:
        """`rows` has `_row` and the dataset's columns. `split` names them in messages."""
        self._engine, self._split, self._rows, self._scratch = engine, split, rows, scratch
        self._computed: dict[str, DataFrame] = {}

    def read(self, feature: Feature) -> DataFrame:
        """`_row`, and the columns that the feature's entry would have for these rows."""
        if feature.extractor is None:
            return self._rows
        return self.values(Output(feature.extractor, feature.entry, feature.columns))

    @property
    def count(self) -> int:
        return self._tally["count"]

    @cached_property
    def _tally(self) -> Tally:
        return self._stored(self._rows.select(ROW))[1]

    def _stored(self, frame: DataFrame) -> tuple[DataFrame, Tally]:
        place = self._scratch.write(frame)
        return self._scratch.read(place, frame.schema), survey(frame.sparkSession, place, []).tally

    def values(self, output: Output) -> DataFrame:
        if output.extractor not in self._computed:
            with isolated(self._engine.spark):
                self._computed[output.extractor] = self._extract(output)
        return self._computed[output.extractor]

    def _extract(self, output: Output) -> DataFrame:
        engine, name = self._engine, output.extractor
        engine.reporter.progress(f"Extracting {name}")
        pass_ = engine.pass_over(self._split, self._rows)
        if name in engine.scope["matrices"]:
            return self._scratch.keep(on_new_rows(engine, output.entry, pass_.raw_data, self.values))
        frame = engine.call(engine.extractors[name], pass_, self.values).frame
        with attributed_to(engine.extractors[name]):
            require_same_columns(name, output.entry.read_split(engine.spark, "train"), frame)
            kept, tally = self._stored(frame)
            if tally != self._tally:
                raise row_mismatch(name, pass_, frame)
        for warning in pass_.warnings:
            engine.reporter.warn(warning["code"], warning["message"])
        return kept
