"""What `featureloom shell` puts at the prompt."""

import json
import sys
from collections.abc import Iterator, Mapping
from contextlib import closing
from pathlib import Path

from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F

import featureloom
from featureloom.columns import ROW, named
from featureloom.contract import Scope, WarningCode
from featureloom.engine.calls import UnknownName
from featureloom.engine.features import Engine
from featureloom.engine.passes import PROMPT
from featureloom.errors import FeatureloomError, ImportNeeded, suggest
from featureloom.isolation import isolated, remember


class Prompt:
    """Each call gets a new engine, and so sees the extractors as they were last saved."""

    def __init__(self, spark: SparkSession, scope: Scope, experiment: str | None) -> None:
        self._spark, self._scope, self._experiment = spark, scope, experiment

    def dataset(self, name: str) -> DataFrame:
        try:
            with isolated(self._spark):
                return Engine(self._spark, self._scope, self).datasets.read(name)
        except ImportNeeded:
            raise FeatureloomError("no-data", f'The dataset "{name}" could not be read here.') from None

    def training_data(self) -> DataFrame:
        return self._engine().pass_over("train").training_data()

    def feature(self, name: str) -> DataFrame:
        engine = self._engine()
        with closing(engine.cache.scratch):
            output = engine.output_named(name)
        if not output:
            raise UnknownName(
                "unknown-feature", f'There is no extractor "{name}". {suggest(name, engine.extractors)}'
            )
        train, test = (output.entry.read_split(self._spark, split) for split in ("train", "test"))
        return train.unionByName(test).select(ROW, *map(named, output.columns))

    def progress(self, message: str, news: object = None) -> None:
        print(f"{message}…", file=sys.stderr)

    def warn(self, code: WarningCode, message: str) -> None:
        print(f"warning: {message}", file=sys.stderr)

    def _engine(self) -> Engine:
        if self._experiment is None:
            remedy = "Start the shell again with --experiment."
            raise FeatureloomError("no-experiment", f"This needs an experiment's rows. {remedy}")
        return Engine(self._spark, self._scope, self)


def open_prompt(spark: SparkSession, opening_file: str | None) -> dict[str, object]:
    """Prints a few lines of help, and returns the names to define."""
    names: dict[str, object] = {"featureloom": featureloom, "F": F}
    if not opening_file:
        return names
    opening = json.loads(Path(opening_file).read_text("utf-8"))
    scope: Scope = opening["scope"]
    prompt = Prompt(spark, scope, opening.get("experiment"))
    PROMPT.set(prompt)
    # What is set at the prompt must not reach the features that are computed, and cached, from there.
    remember(spark)
    extractors = [source["name"] for source in scope["extractors"] if source["kind"] == "feature"]
    print(f"featureloom.dataset(name): {', '.join(scope['datasets'])}")
    if "experiment" in opening:
        print(f"featureloom.training_data(): the training rows of {opening['experiment']}, with _row")
        print(f"features[name], with _row: {', '.join(extractors) or 'none yet'}")
    return {**names, "features": Features(prompt, extractors)}


class Features(Mapping[str, DataFrame]):
    def __init__(self, prompt: Prompt, names: list[str]) -> None:
        self._prompt, self._names = prompt, names

    def __getitem__(self, name: str) -> DataFrame:
        return self._prompt.feature(name)

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)
