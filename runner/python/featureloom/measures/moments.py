"""Statistics of some numbers that add up without losing precision."""

from dataclasses import dataclass

import numpy as np

from featureloom.measures.outcomes import Values


@dataclass(frozen=True)
class Moments:
    count: int = 0
    weight: float = 0.0
    mean: float = 0.0
    # The weighted sum of squared distances from the mean.
    scatter: float = 0.0
    low: float = np.inf
    high: float = -np.inf

    @classmethod
    def of(cls, values: Values, weights: Values | None = None) -> "Moments":
        """Of the finite values. Those of no weight are counted, and no more."""
        kept = np.isfinite(values) if weights is None else np.isfinite(values) & (weights > 0)
        if not kept.any():
            return cls(len(values))
        present, weights = values[kept], np.ones(kept.sum()) if weights is None else weights[kept]
        mean = np.average(present, weights=weights)
        scatter = (weights * (present - mean) ** 2).sum()
        return cls(len(values), *map(float, (weights.sum(), mean, scatter, present.min(), present.max())))

    @classmethod
    def extent(cls, values: Values) -> "Moments":
        """Only `low` and `high`, which is several times faster."""
        finite = np.isfinite(values)
        low, high = values.min(initial=np.inf, where=finite), values.max(initial=-np.inf, where=finite)
        return cls(low=float(low), high=float(high))

    def __add__(self, other: "Moments") -> "Moments":
        weight, gap = self.weight + other.weight, other.mean - self.mean
        share = other.weight / weight if weight else 0.0
        return Moments(
            self.count + other.count,
            weight,
            self.mean + gap * share,
            self.scatter + other.scatter + gap**2 * self.weight * share,
            min(self.low, other.low),
            max(self.high, other.high),
        )

    @property
    def varies(self) -> bool:
        return self.low < self.high

    @property
    def variance(self) -> float:
        return self.scatter / self.weight if self.weight else 0.0
