"""Calls an extractor on a few rows, for a project's own tests."""

import os
import sys
import tempfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from pyspark import cloudpickle
from pyspark.sql import DataFrame, SparkSession

from featureloom.columns import ROW
from featureloom.contract import DatasetSource, RowsSpec, Scope
from featureloom.engine.calls import LazyMapping, call_with_what_it_takes
from featureloom.engine.features import Engine
from featureloom.engine.inference import tally_of
from featureloom.engine.outputs import OutputReader
from featureloom.engine.passes import Pass
from featureloom.engine.row_check import row_mismatch
from featureloom.engine.styles import UserFunction, style_of
from featureloom.files.filesystem import write_parquet
from featureloom.isolation import forget, isolated
from featureloom.reporting import InPython

Frame = pd.DataFrame | DataFrame | Sequence[Mapping[str, object]]


@dataclass(frozen=True)
class Dataset:
    """Rows, with the keys that the project file gives a dataset."""

    rows: Frame
    time: str | None = None
    known_after: str | None = None
    id: Sequence[str] = ()


def call(
    extractor: UserFunction,
    rows: Frame | Dataset,
    *,
    datasets: Mapping[str, Frame | Dataset] | None = None,
    features: Mapping[str, UserFunction] | None = None,
    auxiliaries: Mapping[str, Frame] | None = None,
    training: Frame | None = None,
    label: str | None = None,
    root: str | Path = ".",
) -> pd.DataFrame:
    """The extractor's columns, with one row for each of `rows`, in their order.

    They are training rows, unless `training` gives those; then they are test rows, whose outcomes are hidden.
    `label` is Spark SQL. `features` are the extractors that it reads, and `auxiliaries` the tables, by their names.
    `root` is where `featureloom.file` starts. The active Spark session is used, or else a small one is started.
    """
    own = rows if isinstance(rows, Dataset) else Dataset(rows)
    tables = {name: it if isinstance(it, Dataset) else Dataset(it) for name, it in (datasets or {}).items()}
    tables["rows"] = own if training is None else Dataset(training, own.time, own.known_after, own.id)
    if training is not None:
        tables["test_rows"] = own
    spark = SparkSession.getActiveSession() or _small_session()
    forget()
    with tempfile.TemporaryDirectory() as folder, isolated(spark):
        sources = {
            name: _stored(spark, it, Path(folder, str(n))) for n, (name, it) in enumerate(tables.items())
        }
        scope = _scope(sources, label, str(Path(root).absolute()), folder)
        pass_ = _Engine(spark, scope, InPython()).pass_over("train" if training is None else "test")
        frames = {name: _as_frame(spark, it) for name, it in (auxiliaries or {}).items()}
        values = _values(extractor, pass_, features or {}, frames).orderBy(ROW).drop(ROW).toPandas()
    for warning in pass_.warnings:
        InPython().warn(warning["code"], warning["message"])
    return pd.DataFrame(values)


def _values(
    extractor: UserFunction,
    pass_: Pass,
    features: Mapping[str, UserFunction],
    tables: Mapping[str, DataFrame],
) -> DataFrame:
    name, style, borrowed = extractor.__name__, style_of(extractor, pass_.id_columns), list[DataFrame]()
    # Spark's workers may not find the module that holds a UDF.
    by_value: Callable[[object], None] = cloudpickle.register_pickle_by_value
    by_value(sys.modules[extractor.__module__])

    def feature(wanted: str) -> object:
        borrowed.append(_values(features[wanted], pass_, features, tables))
        return style.feature(borrowed[-1], [it for it in borrowed[-1].columns if it != ROW], pass_.raw_data)

    given = (
        LazyMapping(feature, features.keys),
        LazyMapping(lambda it: style.table(tables[it], []), tables.keys),
    )
    with isolated(pass_.rows.spark), pass_.running():
        result = call_with_what_it_takes(extractor, style.rows(pass_.raw_data), *given, pass_.is_inference)
        frame = pass_.cache.scratch.keep(
            OutputReader(name, pass_.raw_data, pass_.id_columns, borrowed).read(result)
        )
    if tally_of(frame) != tally_of(pass_.raw_data):
        raise row_mismatch(name, pass_, frame)
    return frame


class _Engine(Engine):
    is_tested = False


def _small_session() -> SparkSession:
    # Or the workers would be whichever Python is first on PATH.
    os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
    builder = SparkSession.builder.master("local[1]").config("spark.sql.session.timeZone", "UTC")
    return builder.config("spark.sql.shuffle.partitions", 1).config("spark.ui.enabled", False).getOrCreate()


def _as_frame(spark: SparkSession, rows: Frame) -> DataFrame:
    if isinstance(rows, DataFrame):
        return rows
    table = rows if isinstance(rows, pd.DataFrame) else pd.DataFrame(list(rows))
    return spark.createDataFrame(table)


def _stored(spark: SparkSession, dataset: Dataset, folder: Path) -> DatasetSource:
    write_parquet(_as_frame(spark, dataset.rows).coalesce(1), str(folder))
    return {
        "kind": "files",
        "paths": [str(it) for it in folder.glob("*.parquet")],
        "basePath": None,
        "origin": str(folder),
        "format": "parquet",
        "options": {},
        "columns": None,
        "table": None,
        "hasTwin": False,
        "misfits": {},
        "where": None,
        "reads": [],
        "time": dataset.time,
        "knownAfter": dataset.known_after,
        "knownAhead": None,
        "id": list(dataset.id),
        "clicks": None,
    }


def _scope(sources: dict[str, DatasetSource], label: str | None, root: str, store: str) -> Scope:
    test_set = "test_rows" if "test_rows" in sources else None
    rows: RowsSpec = {
        "dataset": "rows",
        "task": "regression",
        "labels": [{"name": "label", "sql": label, "column": "_label"}] if label else [],
        "weight": None,
        "hide": [],
        "split": {
            "where": None,
            "dataset": test_set,
            "fraction": None,
            "holdout": None,
            "gap": None,
            "backtest": None,
        },
        "group": [],
        "query": [],
        "seed": 0,
        "sample": None,
    }
    return {
        "root": root,
        "store": store,
        "run": "",
        "importRoots": [],
        "extractors": [],
        "datasets": sources,
        "rows": rows,
        "features": [],
        "matrices": {},
        "auxiliaries": [],
        "accept": {},
        "settings": {},
        "lines": {},
        "force": False,
    }
