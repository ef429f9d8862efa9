"""Metrics for a binary label. One that is undefined is None, never 0."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]

_CLIP = 1e-15
_CURVE_POINTS = 200


@dataclass(frozen=True)
class Thresholds:
    """Rows grouped by score, from the highest down, so that the order of tied rows never matters."""

    of_row: NDArray[np.intp]
    positives: Values
    negatives: Values

    @classmethod
    def of(cls, labels: Values, scores: Values) -> "Thresholds":
        of_row = np.unique(-scores, return_inverse=True)[1]
        positives, negatives = (np.bincount(of_row, side).astype(np.float64) for side in (labels, 1 - labels))
        return cls(of_row, positives, negatives)

    @property
    def has_both_classes(self) -> bool:
        return bool(self.positives.any() and self.negatives.any())

    @property
    def positives_above(self) -> Values:
        """At each score, the share of positives that score higher; a tie counts half."""
        return _share_above(self.positives)

    @property
    def negatives_below(self) -> Values:
        return 1 - _share_above(self.negatives)

    @property
    def auc(self) -> float:
        return float((self.positives * self.negatives_below).sum() / self.positives.sum())

    @property
    def average_precision(self) -> float:
        precision = self.positives.cumsum() / (self.positives + self.negatives).cumsum()
        return float((self.positives * precision).sum() / self.positives.sum())


def _share_above(counts: Values) -> Values:
    shares: Values = (counts.cumsum() - counts / 2) / counts.sum()
    return shares


def measure(labels: Values, scores: Values) -> dict[str, float | None]:
    thresholds, loss = Thresholds.of(labels, scores), log_loss(labels, scores)
    if not thresholds.has_both_classes:
        return {"auc": None, "ap": None, "logloss": loss, "rce": None}
    constant_loss = log_loss(labels, np.full(len(labels), labels.mean()))
    return {
        "auc": thresholds.auc,
        "ap": thresholds.average_precision,
        "logloss": loss,
        "rce": 100 * (1 - loss / constant_loss),
    }


def log_loss(labels: Values, scores: Values) -> float:
    return float(-np.log(np.clip(np.where(labels == 1, scores, 1 - scores), _CLIP, 1 - _CLIP)).mean())


def auc_influence(labels: Values, scores: Values) -> Values:
    """How much each row moves the AUC when it is drawn once more. The values sum to zero."""
    thresholds = Thresholds.of(labels, scores)
    as_positive = (thresholds.negatives_below - thresholds.auc) / thresholds.positives.sum()
    as_negative = (thresholds.positives_above - thresholds.auc) / thresholds.negatives.sum()
    influence: Values = np.where(labels == 1, as_positive[thresholds.of_row], as_negative[thresholds.of_row])
    return influence


def roc_curve(labels: Values, scores: Values) -> list[tuple[float, float]]:
    """Points of (false positive rate, true positive rate), evenly spaced along the curve."""
    thresholds = Thresholds.of(labels, scores)
    if not thresholds.has_both_classes:
        return []
    x, y = (np.append(0, side.cumsum() / side.sum()) for side in (thresholds.negatives, thresholds.positives))
    kept = np.unique(np.searchsorted(x + y, np.linspace(0, 2, _CURVE_POINTS)).clip(max=len(x) - 1))
    return [(round(float(x[point]), 4), round(float(y[point]), 4)) for point in kept]
