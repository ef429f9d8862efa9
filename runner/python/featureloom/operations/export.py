"""Writes an experiment's rows with their features as one table."""

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from featureloom.columns import ROW, match, named
from featureloom.contract import Exported, ExportRequest
from featureloom.engine.assembly import with_features
from featureloom.engine.features import Engine
from featureloom.engine.selection import Feature, report_extraction, select_features
from featureloom.errors import FeatureloomError
from featureloom.store.filesystem import filesystem_for, write_url


def export(engine: Engine, request: ExportRequest) -> Exported:
    out = request["out"]
    files = filesystem_for(engine.spark, out)
    if files.walk(out):
        raise FeatureloomError("output-exists", f"{out} exists already. Delete it, or choose another --out.")
    features = select_features(engine, engine.scope["features"])
    columns = _own_columns(engine, features)
    train, test = (_side(engine, columns, features, split) for split in ("train", "test"))
    engine.reporter.progress("Writing the table")
    # Appending accepts an empty folder, and never deletes what another process put there meanwhile.
    train.unionByName(test).orderBy(ROW).write.mode("append").parquet(write_url(out))
    return {**report_extraction(engine), "out": out}


def _side(engine: Engine, columns: list[Column], features: list[Feature], split: str) -> DataFrame:
    rows = engine.rows.read(split).select(ROW, *columns, F.lit(split).alias("split"))
    return with_features(engine, rows, features, split)


def _own_columns(engine: Engine, features: list[Feature]) -> list[Column]:
    """The dataset's columns and the labels. A dataset column whose name is needed gets another."""
    rows = engine.rows
    labels = {label["column"].removeprefix("_"): label["column"] for label in rows.spec["labels"]}
    computed = [column for feature in features if feature.extractor for column in feature.columns]
    if clash := next((name for name in computed if match(name, [*labels, "split"])), None):
        raise FeatureloomError(
            "duplicate-column", f'An export needs the name "{clash}". Rename that feature.'
        )
    columns = []
    for name in rows.columns:
        if match(name, [*labels, "split", *computed]):
            engine.reporter.warn(
                "renamed", f'The dataset\'s column "{name}" is exported as "{name}_as_read".'
            )
            columns.append(named(name).alias(f"{name}_as_read"))
        else:
            columns.append(named(name))
    return [*columns, *(F.col(column).alias(name) for name, column in labels.items())]
