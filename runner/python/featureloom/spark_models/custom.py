"""A model that the project defines, as a class with `fit` and `predict`."""

import inspect
import pickle
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Protocol

from pyspark import cloudpickle

from featureloom.contract import Insight, Label, ModelClass
from featureloom.errors import FeatureloomError, summarize
from featureloom.files.filesystem import FileSystem
from featureloom.models.model import Learner, Model, Sides
from featureloom.models.recipe import Recipe
from featureloom.reporting import Reporter
from featureloom.spark_models.custom_frames import CustomFrames
from featureloom.tables.table import Table

_PICKLED, _OWN_FORMAT = "model.pickle", "own"


class Host(Protocol):
    """What a run lends to a custom model."""

    reporter: Reporter

    @property
    def id_columns(self) -> dict[str, str]:
        """The dataset's id columns, by their names in a table."""

    def running(self, source: ModelClass) -> AbstractContextManager[type]:
        """The class, newly loaded. Within the block its project can be imported, and errors point into its file."""


@dataclass(frozen=True)
class Custom:
    host: Host
    recipe: Recipe
    instance: object

    def score(self, table: Table, keep: list[str]) -> Table:
        frames = self._frames()
        with self.host.running(_source(self.recipe)):
            return frames.scores(table, keep, _method(self.instance, "predict"))

    def insight(self, label: Label, sides: Sides | None) -> Insight:
        return {"importance": [], "coefficients": [], "learningCurve": None}

    def has_converged(self, label: Label) -> bool:
        return True

    def rounds(self) -> dict[str, int]:
        return {}

    def save(self, files: FileSystem, folder: str) -> None:
        with self.host.running(_source(self.recipe)):
            if hasattr(self.instance, "save") and hasattr(self.instance, "load"):
                with files.writing(f"{folder}/{_OWN_FORMAT}") as own:
                    own.mkdir()
                    _method(self.instance, "save")(own)
            elif (pickled := self._pickled()) is not None:
                with files.writing(f"{folder}/{_PICKLED}") as file:
                    file.write_bytes(pickled)

    def _frames(self) -> CustomFrames:
        return CustomFrames.for_(self.host.id_columns, self.recipe, _method(self.instance, "fit"))

    def _pickled(self) -> bytes | None:
        dump: Callable[[object], bytes] = cloudpickle.dumps
        try:
            return dump(self.instance)
        except Exception as error:
            problem = f"The model cannot be pickled ({summarize(error)})."
            remedy = "Give its class `save(folder)` and `load(folder)`."
            if not hasattr(self.instance, "load_pretrained"):
                raise FeatureloomError("bad-model", f"{problem} {remedy}") from error
            fallback = "`predict` will call `load_pretrained`, which may find another run's model."
            self.host.reporter.warn("not-saved", f"{problem} {fallback} {remedy}")
            return None


@dataclass(frozen=True)
class OwnClass(Learner):
    host: Host
    place = "spark"
    # The project's code is loaded for one caller at a time.
    is_reentrant = False

    def fit(self, recipe: Recipe, table: Table, keep: list[str]) -> tuple[Model, Table]:
        with self.host.running(_source(recipe)) as class_:
            model = Custom(self.host, recipe, instantiate(class_, recipe.seed))
            fit = _method(model.instance, "fit")
            training, params = model._frames().labelled(table), dict(recipe.model["params"])
            taken = list(inspect.signature(fit).parameters)
            # recsys-2021 passes validation rows between the two, and always None.
            arguments = (
                [training, params]
                if len(taken) == 2 and "valid" not in taken[1]
                else [training, None, params]
            )
            fit(*arguments[: len(taken)])
        return model, model.score(table, keep)

    def load(self, recipe: Recipe, files: FileSystem, folder: str) -> Custom:
        saved = files.children(folder)
        with self.host.running(_source(recipe)) as class_:
            if _PICKLED in saved:
                with files.reading(f"{folder}/{_PICKLED}") as file:
                    return Custom(self.host, recipe, pickle.loads(file.read_bytes()))
            instance = instantiate(class_, recipe.seed)
            if _OWN_FORMAT in saved:
                with files.reading(f"{folder}/{_OWN_FORMAT}") as own:
                    _method(instance, "load")(own)
            else:
                _method(instance, "load_pretrained")()
        return Custom(self.host, recipe, instance)


def instantiate(class_: type, seed: int) -> object:
    return class_(seed=seed) if "seed" in inspect.signature(class_).parameters else class_()


def _source(recipe: Recipe) -> ModelClass:
    assert recipe.model["source"] is not None
    return recipe.model["source"]


def _method(instance: object, name: str) -> Callable[..., object]:
    method: Callable[..., object] | None = getattr(instance, name, None)
    if not callable(method):
        raise FeatureloomError("bad-model", f"{type(instance).__name__} has no method `{name}`. Add it.")
    return method
