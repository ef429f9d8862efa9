"""What every kind of model and every fitted model can do, and those with one estimator for each label."""

import json
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Literal, Protocol, runtime_checkable

import pyarrow as pa

from featureloom.contract import Insight, InsightImportance, Label
from featureloom.errors import Mistake
from featureloom.files.filesystem import FileSystem
from featureloom.measures.outcomes import Values
from featureloom.models.encoding import Encoder, fit_encoders
from featureloom.models.inputs import ModelInput
from featureloom.models.recipe import Recipe
from featureloom.tables.driver_table import DriverTable
from featureloom.tables.table import Table

MOST_SHOWN = 30
_ENCODERS = "encoders.json"

# The training rows and the test rows.
Sides = tuple[Table, Table]


class BadModel(Mistake):
    def __init__(self, message: str) -> None:
        super().__init__("model", message)


class Model(Protocol):
    def score(self, table: Table, keep: list[str]) -> Table:
        """`_row`, the kept columns, and the recipe's score columns."""

    def insight(self, label: Label, sides: Sides | None) -> Insight:
        """Given rows, it may score them stage by stage for a learning curve."""

    def has_converged(self, label: Label) -> bool: ...

    def rounds(self) -> dict[str, int]:
        """Of boosting, by label. Empty for a model that has none."""

    def save(self, files: FileSystem, folder: str) -> None: ...


class Learner(ABC):
    """A kind of model. experiments/learners.py lists them."""

    # Where its rows must lie. With "either", their size decides.
    place: Literal["driver", "spark", "either"] = "either"
    # Whether it fits rows in memory without Spark, and so can on an executor. It then takes `nthread`.
    is_self_contained = False
    # Whether several of its models may be fitted at once.
    is_reentrant = True

    @abstractmethod
    def fit(self, recipe: Recipe, table: Table, keep: list[str]) -> tuple[Model, Table]:
        """The model, and the table's scores with the kept columns."""

    @abstractmethod
    def load(self, recipe: Recipe, files: FileSystem, folder: str) -> Model: ...

    def versions(self) -> dict[str, str]:
        """Of its libraries, beyond those that every run records."""
        return {}

    def check(self, recipe: Recipe) -> None:
        """Refuses, without any rows, `params` that `fit` would refuse."""
        return


class Estimator(Protocol):
    """Scores one label with plain numpy, in the driver or on an executor."""

    @property
    def has_converged(self) -> bool: ...

    @property
    def rounds(self) -> int | None: ...

    def predict(self, chunk: pa.Table) -> Values: ...

    def insight(self, recipe: Recipe, label: Label, sides: Sides | None) -> Insight: ...

    def save(self, files: FileSystem, folder: str, label: Label) -> None: ...


@runtime_checkable
class HasContributions(Protocol):
    """An estimator that can tell its SHAP values."""

    def contributions(self, chunk: pa.Table) -> Values:
        """By row, class and slot. Without classes there is one."""


@dataclass(frozen=True)
class OnePerLabel:
    recipe: Recipe
    encoders: list[Encoder]
    estimators: list[Estimator]

    def score(self, table: Table, keep: list[str]) -> Table:
        needed = table.select([*keep, *(encoder.input.key for encoder in self.encoders)])
        return needed.derive(
            keep,
            self.recipe.score_columns,
            lambda chunk: self.recipe.as_columns([it.predict(chunk) for it in self.estimators]),
        )

    def insight(self, label: Label, sides: Sides | None) -> Insight:
        return self.estimators[self.recipe.labels.index(label)].insight(self.recipe, label, sides)

    def has_converged(self, label: Label) -> bool:
        return self.estimators[self.recipe.labels.index(label)].has_converged

    def rounds(self) -> dict[str, int]:
        pairs = zip(self.recipe.labels, self.estimators, strict=True)
        return {label["name"]: it.rounds for label, it in pairs if it.rounds}

    def save(self, files: FileSystem, folder: str) -> None:
        files.write_text(f"{folder}/{_ENCODERS}", json.dumps([asdict(encoder) for encoder in self.encoders]))
        for label, estimator in zip(self.recipe.labels, self.estimators, strict=True):
            estimator.save(files, folder, label)


class PerLabelLearner(Learner):
    def encoders(self, recipe: Recipe, table: Table) -> list[Encoder]:
        return fit_encoders(recipe.inputs, table)

    @abstractmethod
    def fit_label(
        self, recipe: Recipe, encoders: list[Encoder], table: Table, label: Label
    ) -> tuple[Estimator, Values | None]:
        """Also gives the training rows' scores, if it has them at no cost."""

    @abstractmethod
    def load_label(
        self, files: FileSystem, folder: str, label: Label, encoders: list[Encoder]
    ) -> Estimator: ...

    def fit(self, recipe: Recipe, table: Table, keep: list[str]) -> tuple[OnePerLabel, Table]:
        encoders = self.encoders(recipe, table)
        fitted = [self.fit_label(recipe, encoders, table, label) for label in recipe.labels]
        model = OnePerLabel(recipe, encoders, [estimator for estimator, _ in fitted])
        if known := [scores for _, scores in fitted if scores is not None]:
            assert isinstance(table, DriverTable)
            return model, table.with_values(keep, recipe.score_columns, recipe.as_columns(known))
        return model, model.score(table, keep)

    def load(self, recipe: Recipe, files: FileSystem, folder: str) -> OnePerLabel:
        saved = json.loads(files.read_text(f"{folder}/{_ENCODERS}") or "")
        encoders = [Encoder(**{**fields, "input": ModelInput(**fields["input"])}) for fields in saved]
        estimators = [self.load_label(files, folder, label, encoders) for label in recipe.labels]
        return OnePerLabel(recipe, encoders, estimators)


def ranked_shares(amounts: Iterable[tuple[str, float]]) -> list[InsightImportance]:
    ranked = sorted(amounts, key=lambda amount: -amount[1])
    total = sum(amount for _, amount in ranked)
    return [{"name": name, "share": amount / total} for name, amount in ranked[:MOST_SHOWN]] if total else []
