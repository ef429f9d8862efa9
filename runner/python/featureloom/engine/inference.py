"""Computes features for rows that have none in the store, exactly as for the test rows."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property

from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from featureloom.columns import ROW
from featureloom.engine.calls import attributed_to
from featureloom.engine.feature_writing import require_same_columns
from featureloom.engine.features import Engine, Output
from featureloom.engine.matrix_outputs import on_new_rows
from featureloom.engine.row_check import row_mismatch
from featureloom.engine.selection import Feature
from featureloom.isolation import isolated
from featureloom.rows.so_far import LACKS, SIDE, RowsSoFar
from featureloom.rows.twins import TWIN


@dataclass
class Inference:
    engine: Engine
    # Names the rows in messages.
    split: str
    # `_row` and the dataset's columns.
    rows: DataFrame
    so_far: RowsSoFar | None
    # The extractors whose values depend on which other rows they are called with.
    needing_company: Collection[str] = ()
    is_quiet: bool = False
    _computed: dict[str, DataFrame] = field(default_factory=dict, init=False)

    def read(self, feature: Feature) -> DataFrame:
        """`_row`, and the columns that the feature's entry would have for these rows."""
        if feature.extractor is None:
            return self.rows
        return self.values(Output(feature.extractor, feature.entry, feature.columns))

    @property
    def count(self) -> int:
        return self._tally[0]

    def values(self, output: Output) -> DataFrame:
        if output.extractor not in self._computed:
            with isolated(self.engine.spark):
                self._computed[output.extractor] = self._compute(output)
        return self._computed[output.extractor]

    @cached_property
    def _tally(self) -> tuple[int, int]:
        return tally_of(self.rows)

    def _compute(self, output: Output) -> DataFrame:
        if not self.count:
            return self.engine.spark.createDataFrame([], output.entry.schema)
        if self.so_far is None or output.extractor not in self.needing_company or not self._accompanied:
            return self._extract(output)
        places = self.so_far.places
        values = places.join(self._in_company.values(output).withColumnRenamed(ROW, TWIN), TWIN).drop(TWIN)
        if self._accompanied < self.count:
            values = values.unionByName(self._extract(output).join(places, ROW, "left_anti"))
        return self.engine.cache.scratch.keep(values)

    @cached_property
    def _accompanied(self) -> int:
        return self.so_far.places.count() if self.so_far else 0

    @cached_property
    def _in_company(self) -> "Inference":
        """The test rows were one frame, so a window over `raw_data` needs that frame again, and what has followed."""
        assert self.so_far is not None
        return replace(self, rows=self.so_far.company.drop(SIDE, LACKS), needing_company=())

    def _extract(self, output: Output) -> DataFrame:
        engine, name, scratch = self.engine, output.extractor, self.engine.cache.scratch
        if not self.is_quiet:
            engine.reporter.progress(f"Extracting {name}")
        pass_ = engine.pass_over(self.split, self.rows, self.so_far)
        if name in engine.scope["matrices"]:
            return scratch.keep(on_new_rows(engine, output.entry, pass_.raw_data, self.values))
        frame = engine.call(engine.extractors[name], pass_, self.values).frame
        with attributed_to(engine.extractors[name]):
            require_same_columns(name, output.entry.schema, frame.schema)
            kept = scratch.keep(frame)
            if tally_of(kept) != self._tally:
                raise row_mismatch(name, pass_, frame)
        for warning in [] if self.is_quiet else pass_.warnings:
            engine.reporter.warn(warning["code"], warning["message"])
        return kept


def tally_of(frame: DataFrame) -> tuple[int, int]:
    """Equal for the same rows, in any order. Forty bits of either sign do not add up to an overflow."""
    count, checksum = frame.agg(F.count("*"), F.sum(F.shiftright(F.xxhash64(ROW), 24))).collect()[0]
    return count, int(checksum or 0)
