"""The second screen: a small model is trained on each fold with a candidate, and judged as a verdict is."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pyarrow as pa

from featureloom.columns import ROW
from featureloom.contract import Learning, ModelSpec, Pairing, Params, Selection
from featureloom.errors import Mistake
from featureloom.explaining.targets import Target, targets_of
from featureloom.judging.assessment import CONSTANT, Assessment
from featureloom.judging.assessment import Part as Judged
from featureloom.judging.comparison import Comparison
from featureloom.models.boosting import XGBoost
from featureloom.models.inputs import ModelInput
from featureloom.models.model import Learner
from featureloom.models.recipe import PER, Recipe, weights_of
from featureloom.models.training import Constant
from featureloom.suggesting.idea import Part
from featureloom.suggesting.sample import Sample
from featureloom.tables.driver_table import DriverTable
from featureloom.tables.sampling import rows_among
from featureloom.tables.table import Table, numbers

TREES = 40
_PARAMS: Params = {
    "n_estimators": TREES,
    "learning_rate": 0.2,
    "max_depth": 4,
    "max_bin": 64,
    "min_child_weight": 10,
    "nthread": 1,
}
_ROWS_FOR_DEEP_TREES = 20_000
_MOST_LISTED = 50


@dataclass(frozen=True)
class Trial:
    # What the model had beside the listed features.
    parts: list[Part]
    # Of the held-out rows, fold after fold.
    scores: pa.Table


class Trials:
    """The held-out rows of all folds are its test rows, so it can stand for an experiment in an `Assessment`."""

    def __init__(self, sample: Sample, baseline: Selection) -> None:
        examples = sample.examples
        self.spec, self.reporter = examples.spec, examples.reporter
        self.learner: Learner = XGBoost()
        params = _PARAMS if len(sample.chosen) >= _ROWS_FOR_DEEP_TREES else {**_PARAMS, "max_depth": 3}
        model: ModelSpec = {
            **examples.learning["model"],
            "type": "xgboost",
            "params": params,
            "formula": None,
        }
        self.learning: Learning = {**examples.learning, "model": model, "per": None, "only": [], "slices": []}
        recipe = replace(examples.recipe(baseline), model=model)
        # One model that is told the value of `per` stands for one model for each.
        told = [ModelInput(PER, PER, PER, "text", [])] if examples.learning["per"] else []
        self._recipe = replace(recipe, inputs=[*recipe.inputs, *told])
        units = examples.groups | examples.time_key | examples.keyed("subject", sample.subjects)
        ids = pa.chunked_array([sample.own.extra[ROW][sample.chosen].astype(np.int64)])
        self._rows = rows_among(examples.load("train", examples.model_columns | units), ids)
        self._folds = [
            (np.flatnonzero(it.training[sample.chosen]), np.flatnonzero(it.held[sample.chosen]))
            for it in sample.folds
        ]
        if not self._folds:
            message = (
                "The training rows hold too few rows, groups or times for folds. Give them more with `split`."
            )
            raise Mistake("split", message, code="bad-split")
        self.held = [held for _, held in self._folds]
        # Numbered anew, so that they are in row order.
        judged = self._rows.take(np.concatenate(self.held))
        self._judged = judged.set_column(
            judged.column_names.index(ROW), ROW, pa.array(np.arange(len(judged)))
        )
        self.weights = weights_of(self._judged)
        self.rows_fitted = sum(len(training) for training, _ in self._folds)

    @cached_property
    def listed(self) -> list[Part]:
        """The numbers among the listed features."""
        keys = [it.key for it in self._recipe.inputs if it.kind == "number"]
        return [Part.of(numbers(self._rows[it])) for it in keys[:_MOST_LISTED]]

    def run(self, parts: list[Part]) -> Trial:
        added = [
            ModelInput(f"_part{n}", str(n), "", "text" if it.levels else "number", [])
            for n, it in enumerate(parts)
        ]
        recipe = replace(self._recipe, inputs=[*self._recipe.inputs, *added])

        def scored(fold: int) -> pa.Table:
            rows, (training, held) = self._rows, self._folds[fold]
            for input_, part in zip(added, parts, strict=True):
                rows = rows.append_column(input_.key, column_of(part, fold))
            model, _ = self.learner.fit(recipe, DriverTable(rows.take(training)), [])
            table = model.score(DriverTable(rows.take(held)), [])
            assert isinstance(table, DriverTable)
            return table.rows

        # A thread for each fold. XGBoost's own gain little on so few rows, and crawl on a busy machine.
        with ThreadPoolExecutor() as threads:
            scores = pa.concat_tables(threads.map(scored, range(len(self._folds))))
        return Trial(parts, scores.set_column(0, ROW, self._judged[ROW]))

    def targets(self, trial: Trial) -> list[Target]:
        both = DriverTable(self._judged).beside(DriverTable(trial.scores))
        return targets_of(self._recipe, both.rows)

    def compare(self, present: Trial | None, others: list[Trial], confidence: float) -> list[Pairing]:
        """Each of the others with the present model, or else with a constant."""
        trials = [present or others[0], *others]
        constants = {Judged(it["name"], None): self._constant(it["column"]) for it in self._recipe.labels}
        scores: list[Table] = [DriverTable(it.scores) for it in trials]
        assessment = Assessment(self, "test", scores, list(constants), None if present else constants)
        pairs = [(0 if present else CONSTANT, number + 1) for number in range(len(others))]
        return Comparison(assessment, pairs, confidence).pairings()

    def recipe(self, selection: Selection | None = None) -> Recipe:
        return self._recipe

    def count(self, split: str) -> int:
        return len(self._judged)

    def table(self, split: str) -> Table:
        return DriverTable(self._judged)

    def judged(self, split: str) -> Table:
        return DriverTable(self._judged)

    def placed(self, table: Table) -> Table:
        return table

    def _constant(self, column: str) -> Constant:
        labels, classes = numbers(self._judged[column]), len(self._recipe.classes)
        if classes:
            return list(
                (np.bincount(labels.astype(np.intp), self.weights, classes) / self.weights.sum()).tolist()
            )
        return float(np.average(labels, weights=self.weights))


def column_of(part: Part, fold: int) -> pa.Array:
    values = pa.array(part.in_fold(fold), from_pandas=True)
    return pa.array(part.levels).take(values.cast(pa.int32())) if part.levels else values
