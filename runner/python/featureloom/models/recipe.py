"""All that decides a model, in a form that can be sent to executors."""

import re
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa

from featureloom.classes import Classes
from featureloom.columns import WEIGHT
from featureloom.contract import Label, ModelSpec, Params, TaskName
from featureloom.errors import FeatureloomError, Mistake
from featureloom.measures.outcomes import Outcomes, Summary, Values
from featureloom.measures.units import number_keys
from featureloom.models.inputs import ModelInput
from featureloom.tables.table import Table, numbers
from featureloom.tasks.registry import TASKS
from featureloom.tasks.task import Task

# The value of `per`, as text.
PER = "_per"


@dataclass(frozen=True)
class Recipe:
    task_name: TaskName
    metric: str
    model: ModelSpec
    seed: int
    labels: list[Label]
    # The table's columns that together name a row's query.
    query: list[str]
    inputs: list[ModelInput]
    # Of the only label, if the task has classes.
    classes: Classes = ()
    # By label, how many rounds to boost for, in place of stopping early.
    rounds: dict[str, int] = field(default_factory=dict)

    @property
    def task(self) -> Task:
        return TASKS[self.task_name]

    @property
    def score_columns(self) -> list[str]:
        return [name for label in self.labels for name in self.widened(score_column(label))]

    def widened(self, score: str) -> list[str]:
        """The columns that hold a score: itself, or one for each class."""
        return [f"{score}_{number}" for number in range(len(self.classes))] or [score]

    def scores_in(self, chunk: pa.Table, score: str) -> Values:
        columns = [numbers(chunk[name]) for name in self.widened(score)]
        return np.column_stack(columns) if self.classes else columns[0]

    def no_scores(self, rows: int) -> Values:
        return np.zeros((rows, len(self.classes)) if self.classes else rows)

    def as_columns(self, by_label: list[Values]) -> list[Values]:
        """In the order of `score_columns`."""
        columns = [column for scores in by_label for column in np.atleast_2d(scores.T)]
        if len(columns) != len(self.score_columns):
            wanted = "a probability for each class" if self.classes else "one score for each row"
            remedy = "Remove `objective` and `num_class` from its `params`, or change `task`."
            raise Mistake("model", f"The model does not give {wanted}. {remedy}")
        return columns

    def outcome_columns(self, table: Table) -> list[str]:
        """What fitting and measuring need beside features and scores."""
        optional = [name for name in (WEIGHT, PER) if name in table.columns]
        return [*(label["column"] for label in self.labels), *self.query, *optional]

    def with_params(self, params: Params) -> "Recipe":
        return replace(self, model={**self.model, "params": params})

    def outcomes(self, chunk: pa.Table, label: Label, scores: Values, *, is_share: bool) -> Outcomes:
        if unusable := np.count_nonzero(~np.isfinite(np.atleast_2d(scores.T)).all(axis=0)):
            remedy = "Check the model's `params`, or have a custom model score every row."
            raise FeatureloomError(
                "bad-scores", f"The model gave no finite score for {unusable:,} rows. {remedy}"
            )
        queries = number_keys([chunk[name] for name in self.query]) if self.query else None
        return Outcomes(
            numbers(chunk[label["column"]]), scores, weights_of(chunk), queries, is_share, self.classes
        )

    def summarize(self, rows: Outcomes) -> Summary:
        return self.task.summarize(rows, self.metric)


def score_column(label: Label) -> str:
    return f"_score{label['column']}"


def listed(table: Table, key: str) -> list[str]:
    """The columns that a key of the experiment lists, such as `group`: `_group0`, `_group1` and so on."""
    return [name for name in table.columns if re.fullmatch(rf"_{key}\d+", name)]


def weights_of(chunk: pa.Table) -> Values:
    return numbers(chunk[WEIGHT]) if WEIGHT in chunk.column_names else np.ones(len(chunk))
