"""Scored rows, and the form in which every task sums them up."""

from dataclasses import dataclass, replace
from typing import Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from featureloom.contract import Curves, Metrics, Warning

Values = NDArray[np.float64]
Mask = NDArray[np.bool_]

_Self = TypeVar("_Self")


@dataclass(frozen=True)
class Outcomes:
    labels: Values
    scores: Values
    weights: Values
    # Rows of one query have the same number. A query is never divided between two `Outcomes`.
    queries: NDArray[np.intp] | None = None
    # These rows are one share of many, so their summary has to be small.
    is_share: bool = False

    def where(self, kept: Mask) -> "Outcomes":
        if kept.all():
            return self
        queries = None if self.queries is None else self.queries[kept]
        return replace(
            self,
            labels=self.labels[kept],
            scores=self.scores[kept],
            weights=self.weights[kept],
            queries=queries,
        )


class Summary(Protocol):
    """All that metrics need to know of some rows. Summaries add up, so Spark can make them share by share."""

    def __add__(self: _Self, other: _Self) -> _Self: ...

    def metrics(self) -> Metrics:
        """A metric that is undefined is None, never 0."""

    def influence(self, rows: Outcomes, metric: str) -> Values:
        """For some of the rows summed up here: how far each moves the metric when it is drawn once more.

        Over all rows the values sum to zero. NaN leaves a row out of the count of units.
        """

    def curves(self) -> Curves: ...

    def caveats(self) -> list[Warning]:
        """Why, as test rows, these say less than they seem to."""


def no_curves() -> Curves:
    return {"roc": [], "precisionRecall": [], "calibration": [], "confusion": []}
