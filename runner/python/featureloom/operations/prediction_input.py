"""Reads new rows in the shape of those that a model was trained on."""

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import StructField

from featureloom.columns import ROW, match
from featureloom.contract import DatasetSource
from featureloom.errors import FeatureloomError
from featureloom.experiments.examples import StoredExamples
from featureloom.missing import without_nan
from featureloom.rows.as_trained import AsTrained, as_trained
from featureloom.rows.categories import warn_of_unmatched
from featureloom.rows.rows import Rows
from featureloom.rows.sources import source_for

_TRAINING_ROWS_LOOKED_AT = 2_000_000


def read_input(examples: StoredExamples, source: DatasetSource, needed: list[str]) -> DataFrame:
    """With the columns and types of the training rows."""
    rows, warn = examples.rows, examples.engine.reporter.warn
    place = source_for("input", _as_text(rows, source) if source["format"] == "csv" else source)
    given = without_nan(place.numbered(place.scan(rows.spark)))
    needed = [name for name in needed if name not in rows.masked]
    if missing := [name for name in needed if not match(name, given.columns)]:
        found = ", ".join(name for name in given.columns if name != ROW)
        raise FeatureloomError(
            "unknown-column", f"The input lacks {', '.join(missing)}, which the model needs. It has {found}."
        )
    schema = rows.entry.schema
    fields = [schema[name] for name in rows.columns]
    read = as_trained(given, fields, source, warn)
    if misfit := next((read.misfits[name] for name in needed if name in read.misfits), None):
        raise FeatureloomError("column-type", misfit)

    shaped = (_column(it, read, it.name in rows.masked).alias(it.name, metadata=it.metadata) for it in fields)
    # Again, for text that has just become numbers.
    new = without_nan(given.select(ROW, *shaped))
    training = rows.read("train").sample(
        fraction=min(1.0, _TRAINING_ROWS_LOOKED_AT / rows.count("train")), seed=0
    )
    warn_of_unmatched(
        training, new, [it for it in read.columns if it not in rows.masked], source["origin"], warn
    )
    return new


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
    width = len(source_for("input", untyped).scan(rows.spark).columns)
    known = [name for name in declared if name not in rows.masked]
    # recsys-2021 leaves out all four outcomes at the end, also those that no label reads.
    start = list(declared)[:width]
    names = next((it for it in (known, start) if len(it) == width and set(it) <= set(known)), list(declared))
    return {**source, "columns": {name: declared[name] for name in names}}


def _column(trained: StructField, read: AsTrained, is_masked: bool) -> Column:
    if trained.name in read.columns:
        return read.columns[trained.name]
    if is_masked and trained.name not in read.misfits:
        return F.lit(None).cast(trained.dataType)
    # Whether an extractor reads the column shows only when Spark comes to compute it.
    fault = read.misfits.get(trained.name, f"The input lacks {trained.name}, which an extractor reads.")
    return F.raise_error(fault).cast(trained.dataType)
