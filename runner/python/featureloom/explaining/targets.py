"""Every task as numbers to be hit: each label, or each class as 0 or 1."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from featureloom.measures.outcomes import Outcomes, Values
from featureloom.models.recipe import Recipe, score_column

_MOST_CLASSES = 6
_RANK_STEPS = 20


@dataclass(frozen=True)
class Target:
    name: str
    actual: Values
    # The score, on the label's scale.
    expected: Values
    # The places of its label among the labels, and of its class among the classes.
    label: int
    output: int = 0

    @property
    def errors(self) -> Values:
        return self.actual - self.expected


def targets_of(recipe: Recipe, scored: pa.Table) -> list[Target]:
    """Of many classes, the commonest."""
    targets = []
    for place, label in enumerate(recipe.labels):
        rows = recipe.outcomes(scored, label, recipe.scores_in(scored, score_column(label)), is_share=False)
        if recipe.classes:
            counts = np.bincount(rows.labels.astype(np.intp))
            targets += [
                Target(str(recipe.classes[it]), (rows.labels == it) * 1.0, rows.scores[:, it], place, it)
                for it in np.argsort(-counts, kind="stable")[:_MOST_CLASSES].tolist()
            ]
        else:
            expected = _as_labels(rows) if recipe.task.ranks else rows.scores
            targets.append(Target(label["name"], rows.labels, expected, place))
    return targets


def group_means(groups: NDArray[np.intp], values: Values, weights: Values | None = None) -> Values:
    """For each row, the mean of its group."""
    weights = np.ones(len(values)) if weights is None else weights
    means: Values = np.bincount(groups, values * weights) / np.maximum(np.bincount(groups, weights), 1e-300)
    return means[groups]


def _as_labels(rows: Outcomes) -> Values:
    """A ranker's score means something only within its query, and in no unit."""
    assert rows.queries is not None
    level, lead = group_means(rows.queries, rows.labels), rows.scores - group_means(rows.queries, rows.scores)
    steps = np.searchsorted(np.quantile(lead, np.linspace(0, 1, _RANK_STEPS + 1)[1:-1]), lead)
    return level + group_means(steps, rows.labels - level)
