"""A bundle, loaded."""

import re
import shutil
import tempfile
import weakref
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from os import PathLike
from typing import cast

from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F

from featureloom.backend import backend_of
from featureloom.bundles.entries import HeldEntry, SealedCache, SparkScratch
from featureloom.bundles.format import CODE, MODEL, PROFILES, BundleDescription, read_bundle
from featureloom.bundles.tables import Given, GivenDatasets, not_text, resolved
from featureloom.bundles.visit import visit
from featureloom.columns import ROW, match
from featureloom.contract import Contents, Drift, MatrixSource, RowsSpec, Scope
from featureloom.engine.features import Engine
from featureloom.engine.passes import active_pass
from featureloom.errors import FeatureloomError, describe, suggest
from featureloom.experiments import saved
from featureloom.files.filesystem import FileSystem, LocalFiles, is_remote
from featureloom.isolation import isolated
from featureloom.loading.code import ProjectCode
from featureloom.reporting import InPython, Reporter
from featureloom.rows.datasets import Datasets
from featureloom.scoring.batch import Batch
from featureloom.scoring.drift import Profile, drift
from featureloom.store.cache import RELEASE, Cache

# The caller's rows may have a `_row` of their own.
_POSITION = "_featureloom_position"


class Bundle:
    """A trained model with its features' code. `featureloom.load` gives one.

    In every method, `datasets` gives other tables by their names in the project file, as frames or paths. One that
    is left out is read from where it was in training. Each call computes its result at once, on the rows' cluster.
    """

    def __init__(self, location: str | PathLike[str], reporter: Reporter | None = None) -> None:
        self.location, self._reporter = resolved(location), reporter or InPython()
        if pass_ := active_pass():
            # A feature that asks another model rests on all of Featureloom, and not only on its engine.
            pass_.cache.record("setting", RELEASE)
        files = self._files()
        self._described, self._root = read_bundle(files, self.location), f"{self.location}/{CODE}"
        self._model = saved.read_description(files, f"{self.location}/{MODEL}")
        if self._model["learning"]["model"]["type"] == "xgboost":
            _require_xgboost(self._described["versions"]["xgboost"])
        if is_remote(self.location) and files.kind(self._root):
            self._root = tempfile.mkdtemp(prefix="featureloom-")
            weakref.finalize(self, shutil.rmtree, self._root, ignore_errors=True)
            with files.reading(f"{self.location}/{CODE}") as code:
                shutil.copytree(code, self._root, dirs_exist_ok=True)

    def __repr__(self) -> str:
        return f"<Bundle of {self._described['experiment']}, trained by run {self._described['trainedBy']}>"

    @property
    def contains(self) -> list[Contents]:
        """The training data that it holds."""
        return self._described["contains"]

    def transform(self, rows: DataFrame, datasets: Mapping[str, Given] | None = None) -> DataFrame:
        """The rows in their order, with `score`, a column for each target, or `class` and each probability."""
        return self._beside(rows, datasets, Batch.scores)

    def features(self, rows: DataFrame, datasets: Mapping[str, Given] | None = None) -> DataFrame:
        """The rows in their order, with the columns that extractors and matrices give the model."""
        return self._beside(rows, datasets, Batch.features)

    def drift(self, rows: DataFrame, datasets: Mapping[str, Given] | None = None) -> list[Drift]:
        """For each feature, how the rows differ from the training rows."""
        with self._batch(_numbered(rows), datasets or {}) as batch:
            with self._files(rows.sparkSession).reading(f"{self.location}/{PROFILES}") as file:
                profiles = [Profile.from_json(it) for it in file.read_text("utf-8").splitlines()]
            return drift(profiles, batch.table, batch.count)

    def _beside(
        self, rows: DataFrame, datasets: Mapping[str, Given] | None, compute: Callable[[Batch], DataFrame]
    ) -> DataFrame:
        numbered = _numbered(rows)
        with self._batch(numbered, datasets or {}) as batch:
            computed = compute(batch).withColumnRenamed(ROW, _POSITION)
            computed = backend_of(computed.sparkSession).checkpointed(computed)
        new = [name for name in computed.columns if name != _POSITION]
        numbered = numbered.withColumnsRenamed({it: f"{it}_as_read" for it in rows.columns if match(it, new)})
        joined = numbered.join(backend_of(rows.sparkSession).adopted(computed), _POSITION)
        return joined.orderBy(_POSITION).drop(_POSITION)

    @contextmanager
    def _batch(self, numbered: DataFrame, datasets: Mapping[str, Given]) -> Iterator[Batch]:
        described = self._described
        self._require_known(datasets)
        if read_bundle(self._files(numbered.sparkSession), self.location)["run"] != described["run"]:
            raise FeatureloomError(
                "bad-bundle", f"{self.location} has been replaced since it was loaded. Load it again."
            )
        try:
            with (
                visit(numbered.sparkSession, described["settings"], described["modules"]) as spark,
                isolated(spark),
            ):
                scope = scope_of(described, self._model["rows"], root=self._root, store=self.location)
                engine = _Engine(spark, scope, self._reporter, described, datasets)
                model = saved.restore(engine, engine.cache.scratch, f"{self.location}/{MODEL}", self._model)
                given = backend_of(spark).adopted(numbered).drop(ROW).withColumnRenamed(_POSITION, ROW)
                yield Batch(model, given, "The input", not_text(given, engine.rows.fields, "The input"))
        except FeatureloomError:
            raise
        except Exception as error:
            problem = describe(error, self._root)
            place = f"{problem['file']}:{problem['line']}: " if "file" in problem else ""
            raise FeatureloomError(problem["code"], place + problem["message"]) from error

    def _require_known(self, datasets: Mapping[str, Given]) -> None:
        """A misspelt name would leave the model reading an old table without a word."""
        known = self._described["datasets"]
        for name in datasets:
            if name not in self._described["names"]:
                message = f'The project has no dataset "{name}". {suggest(name, known)}'
                raise FeatureloomError("unknown-dataset", message)
            if name in known and known[name]["source"]["clicks"]:
                message = f'"{name}" is labelled from clicks, which a bundle cannot do. Train again on the newer log.'
                raise FeatureloomError("usage", message)

    def _files(self, spark: SparkSession | None = None) -> FileSystem:
        if not is_remote(self.location):
            return LocalFiles()
        return backend_of(
            spark or SparkSession.getActiveSession() or SparkSession.builder.getOrCreate()
        ).files()


def scope_of(described: BundleDescription, rows: RowsSpec, *, root: str, store: str) -> Scope:
    # A matrix's definition lies with its fit, in its entry.
    matrices = {it: cast(MatrixSource, {"name": it}) for it in described["matrices"]}
    return {
        **described["lists"],
        "root": root,
        "store": store,
        "run": "",
        "datasets": {name: it["source"] for name, it in described["datasets"].items()},
        "rows": rows,
        "matrices": matrices,
        "accept": {},
        "settings": {},
        "lines": {},
        "force": False,
    }


class _Engine(Engine):
    def __init__(
        self,
        spark: SparkSession,
        scope: Scope,
        reporter: Reporter,
        described: BundleDescription,
        given: Mapping[str, Given],
    ) -> None:
        self._described, self._given = described, given
        super().__init__(spark, scope, reporter)

    def _parts(self) -> tuple[Cache, Datasets, ProjectCode]:
        spark, scope, described = self.spark, self.scope, self._described
        cache = SealedCache(spark, scope, self.reporter)
        cache.scratch = SparkScratch(spark, cache.files, "")
        for key, it in described["entries"].items():
            entry = HeldEntry(f"{scope['store']}/{it['folder']}", it["manifest"], True, tuple(it["leftOut"]))
            if it["manifest"]["files"] and cache.data_files(entry.folder) != it["manifest"]["files"]:
                raise FeatureloomError(
                    "bad-bundle", f"{entry.folder} has lost or changed files. Copy the bundle again."
                )
            cache.stand_in(key, entry)
        datasets = GivenDatasets(spark, scope, cache, described["datasets"], self._given, self.reporter.warn)
        return cache, datasets, ProjectCode(spark, scope, cache, described["modules"])


def _numbered(rows: DataFrame) -> DataFrame:
    """Computed once, by the caller's own settings, since ids that count up are stable only then."""
    if not isinstance(rows, DataFrame):
        remedy = (
            "Make one with `spark.createDataFrame` or `to_spark`. Over Spark Connect, that takes PySpark 4."
        )
        raise FeatureloomError("usage", f"The rows must be a Spark DataFrame, not {type(rows)}. {remedy}")
    return backend_of(rows.sparkSession).checkpointed(
        rows.withColumn(_POSITION, F.monotonically_increasing_id())
    )


def _require_xgboost(trained: str) -> None:
    """An older one opens a newer model without a word, and may then score otherwise."""
    import xgboost

    installed, needed = ([*map(int, re.findall(r"\d+", it)[:2])] for it in (xgboost.__version__, trained))
    if installed < needed:
        message = f"The model is of XGBoost {trained}, but this is {xgboost.__version__}."
        raise FeatureloomError("python-packages", f"{message} Install the bundle's requirements.txt.")
