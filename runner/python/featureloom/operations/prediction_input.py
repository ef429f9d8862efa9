"""Reads the rows that `predict` scores."""

from pyspark.sql import DataFrame

from featureloom.contract import DatasetSource
from featureloom.engine.features import Engine
from featureloom.experiments.saved import Saved
from featureloom.rows.categories import warn_of_unmatched
from featureloom.rows.rows import Rows
from featureloom.rows.sources import files_for
from featureloom.scoring.batch import Batch

_TRAINING_ROWS_LOOKED_AT = 2_000_000


def read_given(engine: Engine, source: DatasetSource) -> DataFrame:
    return engine.datasets.read_input(_as_text(engine.rows, source) if source["format"] == "csv" else source)


def as_batch(model: Saved, given: DataFrame, source: DatasetSource) -> Batch:
    rows, warn = model.examples.rows, model.examples.reporter.warn
    batch = Batch(model, given, source["origin"], source["misfits"])
    training = rows.read("train").sample(
        fraction=min(1.0, _TRAINING_ROWS_LOOKED_AT / rows.count("train")), seed=0
    )
    shown = [it for it in rows.columns if it not in (*rows.masked, *batch.rows.lacking)]
    warn_of_unmatched(training, batch.rows.frame, shown, source["origin"], warn)
    return batch


def _as_text(rows: Rows, source: DatasetSource) -> DatasetSource:
    """For remote files. A guessed type would lose leading zeros, and a declared column may be a missing outcome."""
    untyped: DatasetSource = {
        **source,
        "columns": None,
        "options": {**source["options"], "inferSchema": "false"},
    }
    declared = source["columns"]
    if declared is None:
        return untyped
    width = len(files_for(untyped).scan(rows.spark).columns)
    known = [name for name in declared if name not in rows.masked]
    # recsys-2021 leaves out all four outcomes at the end, also those that no label reads.
    start = list(declared)[:width]
    names = next((it for it in (known, start) if len(it) == width and set(it) <= set(known)), list(declared))
    return {**source, "columns": {name: declared[name] for name in names}}
