"""Finds the extractors whose values depend on the other rows of `raw_data`, as with a window over it."""

from functools import cached_property, partial

import pandas as pd
import pyarrow as pa
from pyspark.sql import DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import StructField

from featureloom.audit.values import Reference, as_values, comparable
from featureloom.backend import backend_of
from featureloom.columns import ROW
from featureloom.engine.features import Engine
from featureloom.engine.inference import Inference
from featureloom.rows.so_far import end_of

_MOST_ROWS = 20_000
# Rows that are scored are numbered anew.
_SHIFT = 7919


def needing_company(engine: Engine) -> list[str]:
    """Of those that the run has used. Each runs again on a part of the test rows."""
    probe = _Probe(engine)
    outputs = [it for it in engine.outputs.values() if it.extractor in engine.extractors]
    suspects = [it.extractor for it in outputs if not it.entry.manifest["isPlain"]]
    found = [it for it in suspects if probe.needs_company(it)]
    for name in found if engine.rows.source["time"] is None else []:
        engine.reporter.warn(
            "depends-on-batch",
            f"{name} gives a row other values when it is called with other rows, so a new row's score will depend "
            "on what is scored with it. Take statistics from featureloom.training_data(), not from `raw_data`.",
        )
    return found


class _Probe:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine

    def needs_company(self, name: str) -> bool:
        try:
            return self._engine.cache.value("company", name, partial(self._differs, name))
        except Exception:
            # It has run on all test rows, so it may need them. Nothing is cached, since the cause may pass.
            return True

    def _differs(self, name: str) -> bool:
        engine = self._engine
        engine.reporter.progress(f"Running {name} on a part of the test rows")
        output = engine.extract(name)
        fields = [it for it in output.entry.schema if it.name != ROW]
        again = self._part.values(output)
        stored = _shifted(output.entry.read_split(engine.spark, "test")).join(again, ROW, "left_semi")
        return bool(Reference(_values(stored, fields), fields).moved(_values(again, fields)).any(axis=None))

    @cached_property
    def _part(self) -> Inference:
        engine, rows = self._engine, self._engine.rows
        so_far = engine.rows_so_far(None, end_of(rows) if "holdout" in rows.splits else None)
        return Inference(engine, "test", _shifted(rows.some("test", _MOST_ROWS)), so_far, is_quiet=True)


def _shifted(frame: DataFrame) -> DataFrame:
    return frame.withColumn(ROW, F.col(ROW) + _SHIFT)


def _values(frame: DataFrame, fields: list[StructField]) -> pd.DataFrame:
    selected = frame.selectExpr(ROW, *(comparable(it, frame.columns) for it in fields))
    return as_values(pa.Table.from_batches(backend_of(frame.sparkSession).as_batches(selected)), fields)
