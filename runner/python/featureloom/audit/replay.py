"""Runs an extractor again, with all that it rests on, on changed inputs."""

import traceback
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from pyspark.sql import DataFrame

from featureloom.audit.changes import Change, Flip
from featureloom.audit.sources import datasets_read
from featureloom.audit.thinning import Thinning
from featureloom.columns import ROW
from featureloom.contract import ExtractorSource
from featureloom.engine.auxiliaries import Auxiliaries, Table
from featureloom.engine.features import Engine, Output
from featureloom.engine.passes import Pass


@dataclass
class Trace:
    """What an extractor was seen to read."""

    file: Path
    function: str
    # For each dataset, the extractor's line that led to it, and the feature or auxiliary that read it, if another.
    lines: dict[str, int] = field(default_factory=dict)
    readers: dict[str, str] = field(default_factory=dict)
    files: set[str] = field(default_factory=set)
    calls_out: bool = False

    def note_dataset(self, name: str, reader: str) -> None:
        self.readers.setdefault(name, reader)
        for frame, line in traceback.walk_stack(None):
            if frame.f_code.co_name == self.function and Path(frame.f_code.co_filename) == self.file:
                self.lines.setdefault(name, line)


class Replay:
    """One run on one side of the split."""

    def __init__(
        self, engine: Engine, split: str, change: Change, thinning: Thinning | None, trace: Trace
    ) -> None:
        self.engine, self.split, self.change, self.thinning, self.trace = (
            engine,
            split,
            change,
            thinning,
            trace,
        )
        self._frames: dict[str, DataFrame] = {}
        self._rebuilt: dict[str, dict[str, Table]] = {}

    def frame(self, extractor: ExtractorSource) -> DataFrame:
        if extractor["name"] not in self._frames:
            engine, pass_ = self.engine, self._probed_pass(extractor["name"])
            real = engine.auxiliaries(pass_)
            tables = _Auxiliaries(pass_, real.code, real.reporter, real.training_pass, rebuilt=self._tables)
            self._frames[extractor["name"]] = engine.call(extractor, pass_, self._values_of, tables).frame
        return self._frames[extractor["name"]]

    def stored_rows(self, split: str) -> DataFrame:
        rows = self.engine.rows.read(split)
        return self.thinning.rows(rows, split) if self.thinning else rows

    def _probed_pass(self, reader: str) -> Pass:
        rows = self.engine.rows
        # Another feature's rows are joined to these, and Spark must be able to tell the two apart.
        stored = rows.shared_frames(self.split)[0] if reader == self.trace.function else rows.read(self.split)
        stored = self.thinning.rows(stored, self.split) if self.thinning else stored
        changed = self.change.table(rows.spec["dataset"], self.change.outcomes(stored))
        return _Pass(self, reader, self.split, changed)

    def _values_of(self, output: Output) -> DataFrame:
        """What is accepted of a feature is not held against those that read it."""
        engine = self.engine
        engine.cache.record("setting", "accept")
        if output.extractor not in engine.scope["accept"]:
            return self.frame(engine.extractors[output.extractor])
        stored = output.entry.read_split(engine.spark, self.split)
        return stored.join(self._probed_pass(output.extractor).labelled.select(ROW), ROW, "left_semi")

    def _tables(self, auxiliaries: Auxiliaries, auxiliary: ExtractorSource) -> dict[str, Table] | None:
        """None where the stored ones serve: the training rows as a whole are known to every test row."""
        if not (
            isinstance(self.change, Flip) or datasets_read(auxiliaries.entry(auxiliary)) or self.thinning
        ):
            return None
        if auxiliary["name"] not in self._rebuilt:
            training = _Pass(
                self, auxiliary["name"], "train", self.change.outcomes(self.stored_rows("train"))
            )
            with auxiliaries.built(auxiliary, training) as tables:
                settled = {key: (training.settled(frame), index) for key, (frame, index) in tables.items()}
            self._rebuilt[auxiliary["name"]] = settled
        return self._rebuilt[auxiliary["name"]]


class _Pass(Pass):
    def __init__(self, replay: Replay, reader: str, split: str, labelled: DataFrame) -> None:
        engine = replay.engine
        super().__init__(engine.scope, engine.cache, engine.datasets, engine.rows, split, labelled)
        self._replay, self._reader = replay, reader

    @property
    def may_call_out(self) -> bool:
        self._replay.trace.calls_out = True
        return False

    def side(self, split: str) -> DataFrame:
        return self.with_outcomes(self._replay.stored_rows(split))

    def with_outcomes(self, numbered: DataFrame) -> DataFrame:
        return self._replay.change.outcomes(numbered)

    def dataset(self, name: str, *, with_outcomes: bool = False) -> DataFrame:
        replay, frame = self._replay, super().dataset(name, with_outcomes=with_outcomes)
        replay.trace.note_dataset(name, self._reader)
        return replay.change.table(name, replay.thinning.dataset(name, frame) if replay.thinning else frame)

    def file(self, location: str) -> str:
        self._replay.trace.files.add(location)
        return super().file(location)


@dataclass(kw_only=True)
class _Auxiliaries(Auxiliaries):
    rebuilt: Callable[[Auxiliaries, ExtractorSource], dict[str, Table] | None]

    def trained(self, auxiliary: ExtractorSource) -> dict[str, Table]:
        return self.rebuilt(self, auxiliary) or super().trained(auxiliary)
