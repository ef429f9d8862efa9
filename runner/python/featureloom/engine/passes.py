"""One run of user code over one set of rows, and what that code may see."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cached_property, reduce
from pathlib import Path
from typing import Protocol

from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from featureloom.backend import backend_of
from featureloom.columns import ROW, ROW_TIME, blank, match
from featureloom.contract import DatasetSource, Label, Scope, Warning
from featureloom.errors import FeatureloomError
from featureloom.files.filesystem import is_remote
from featureloom.isolation import has_own_settings, isolated
from featureloom.lake.table import Table
from featureloom.loading.imports import relative_name
from featureloom.rows.aspects import GROUP, LABELS
from featureloom.rows.datasets import Datasets
from featureloom.rows.known import ALWAYS, Timing
from featureloom.rows.rows import Rows
from featureloom.rows.so_far import LACKS, SIDE, RowsSoFar
from featureloom.store.cache import Cache

# Recorded like settings, which never change, so that a feature's entry tells what a bundle must hold for it.
READS_TRAINING_ROWS, READS_ALL_ROWS, CALLS_A_SERVICE = "uses:training-rows", "uses:all-rows", "uses:service"

_CURRENT: ContextVar["Pass | None"] = ContextVar("featureloom_pass", default=None)


class Data(Protocol):
    def dataset(self, name: str) -> DataFrame: ...

    def training_data(self) -> DataFrame: ...


# Answers in `featureloom shell`, where no extractor is running.
PROMPT: ContextVar[Data | None] = ContextVar("featureloom_prompt", default=None)


@dataclass
class Pass:
    scope: Scope
    cache: Cache
    datasets: Datasets
    rows: Rows
    # `train`, `test`, or any other name for rows that are scored.
    split: str
    # The rows with whatever outcomes they have. Only `history` may read those outside training.
    labelled: DataFrame
    # What rows that are scored look back on. Without it, they continue from the training rows and the gap.
    so_far: RowsSoFar | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[Warning] = field(default_factory=list)
    # Spark jobs that only opened or checked something, so that no value rests on them.
    jobs_aside: int = 0

    @property
    def may_call_out(self) -> bool:
        """False in the audit, whose made-up rows must not reach anyone's service."""
        return True

    @property
    def is_inference(self) -> bool:
        return self.split != "train"

    @property
    def rows_name(self) -> str:
        return "training rows" if self.split == "train" else f"{self.split} rows"

    @cached_property
    def raw_data(self) -> DataFrame:
        return self.rows.as_raw_data(self.labelled, is_inference=self.is_inference)

    @cached_property
    def id_columns(self) -> list[str]:
        return [match(name, self.rows.columns) or name for name in self.rows.source["id"]]

    def labels(self) -> list[Label]:
        """Helpers must ask here and in `group`, or their features would outlive a change of these."""
        self.cache.record("aspect", f"{self.rows.key}#{LABELS}")
        return self.rows.spec["labels"]

    def group(self) -> list[str]:
        self.cache.record("aspect", f"{self.rows.key}#{GROUP}")
        return self.rows.spec["group"]

    @contextmanager
    def aside(self) -> Iterator[None]:
        backend = backend_of(self.rows.spark)
        others = backend.jobs_started() - self.jobs_aside
        yield
        self.jobs_aside = backend.jobs_started() - others

    def side(self, split: str) -> DataFrame:
        """The stored rows of a split, with their outcomes."""
        return self.with_outcomes(self.rows.read(split))

    def with_outcomes(self, numbered: DataFrame) -> DataFrame:
        """Every reading of the training rows' outcomes passes through here, where the audit changes some."""
        return numbered

    def training_data(self) -> DataFrame:
        self.cache.record("setting", READS_TRAINING_ROWS)
        return self.rows.as_raw_data(self.side("train"), is_inference=False).orderBy(ROW)

    def dataset(self, name: str, *, with_outcomes: bool = False) -> DataFrame:
        """Outcomes show only while training, and only those of training rows, under whatever name they are read.

        `with_outcomes` shows them all, to a helper that itself keeps to when they are known.
        """
        with isolated(self.rows.spark), self.aside():
            self.cache.record("setting", f"dataset:{name}")
            frame = self._dataset(name, [] if with_outcomes else self.rows.masked)
            self._warn_if_old(name, frame)
            return frame if with_outcomes else frame.drop(LACKS)

    def holds_outcomes(self, dataset: str) -> bool:
        own = (self.rows.spec["dataset"], self.rows.spec["split"]["dataset"])
        origins = [self.datasets.source(name)["origin"] for name in own if name]
        return self.datasets.source(dataset)["origin"] in origins

    def settled(self, frame: DataFrame) -> DataFrame:
        """For a result of the running code, whose settings will be gone when Spark gets to evaluate it."""
        return self.cache.scratch.keep(frame) if has_own_settings(self.rows.spark) else frame

    def _warn_if_old(self, name: str, frame: DataFrame) -> None:
        so_far, changes = self.so_far, self.datasets.source(name)["knownAhead"] != ALWAYS
        if so_far and changes and so_far.days_asked and (timing := Timing.of(self.scope, name, frame)):
            so_far.warn_if_old(f'The dataset "{name}"', name, frame, timing.time, timing.delay)

    def _dataset(self, name: str, masked: list[str]) -> DataFrame:
        rows, origin = self.rows, self.datasets.source(name)["origin"]
        if name == rows.spec["dataset"] and rows.spec["split"]["dataset"] is None:
            self.cache.record("setting", READS_ALL_ROWS)
            if self.so_far:
                return blank(self.so_far.frame, masked).orderBy(ROW).drop(ROW, ROW_TIME, SIDE)
            sides = (
                rows.as_raw_data(
                    self.side(it), is_inference=bool(masked) and (self.is_inference or it != "train")
                )
                for it in rows.splits
            )
            return reduce(DataFrame.unionByName, sides).orderBy(ROW).drop(ROW)
        # Labelled rows are numbered anew, so they cannot be matched with other readings of their log.
        is_labelled = bool(rows.source["clicks"] or self.datasets.source(name)["clicks"])
        if origin == rows.source["origin"] and is_labelled and name != rows.spec["dataset"]:
            message = f'"{name}" holds the clicks that the labels come from, so a feature of them leaks.'
            self.warnings.append({"code": "leakage", "message": f"{message} Use a log of an earlier period."})
        is_same = _reading(self.datasets.source(name)) == _reading(rows.source)
        if is_same and not (self.is_inference or is_labelled):
            training = rows.read("train").select(ROW, F.lit(True).alias("_is_training"))
            numbered = self.with_outcomes(self.datasets.read(name, numbered=True, others=self.dataset))
            shown = blank(numbered.join(training, ROW, "left"), masked, keep=F.col("_is_training"))
            return shown.orderBy(ROW).drop(ROW, "_is_training")
        frame = self.datasets.read(name, others=self.dataset)
        return blank(frame, masked) if self.holds_outcomes(name) else frame

    def file(self, location: str) -> str:
        if is_remote(location):
            self.cache.record("remote", location)
            return location
        root = Path(self.scope["root"])
        path = root / Path(location).expanduser()
        if not path.exists():
            raise FeatureloomError(
                "missing-file", f"There is no file {path}. Paths are relative to the project."
            )
        self.cache.record("file", relative_name(path, root) if path.is_relative_to(root) else str(path))
        return str(path)

    @contextmanager
    def running(self) -> Iterator[None]:
        token = _CURRENT.set(self)
        try:
            yield
        finally:
            _CURRENT.reset(token)


def _reading(source: DatasetSource) -> str:
    """Another version or copy of a table numbers its rows otherwise, so none can be told to be a training row."""
    return Table.of(source).identity if source.get("table") else source["origin"]


def active_pass() -> Pass | None:
    return _CURRENT.get()


def current_data(caller: str) -> Data:
    return _CURRENT.get() or PROMPT.get() or current_pass(caller)


def current_pass(caller: str) -> Pass:
    if current := _CURRENT.get():
        return current
    remedy = "Call it in the extractor's own body, not in a UDF or another thread, and pass the result in."
    raise FeatureloomError(
        "outside-extractor", f"featureloom.{caller} works only while an extractor runs. {remedy}"
    )
