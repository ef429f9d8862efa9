"""Decides which values `top` and `index` keep."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from featureloom.contract import Coverage, IndexFeature, TopFeature
from featureloom.matrices.expressions import Extract

# A sum of doubles differs in its last digits with the order of the rows.
DECIMALS = 6
_CURVE_POINTS = 60


class Kept(NamedTuple):
    text: str
    quantity: float
    rows: int


class Tier(NamedTuple):
    """The values whose quantities are about equal."""

    highest: float
    lowest: float
    values: int
    quantity: float
    rows: int


@dataclass
class Categories:
    """One feature's rule, and what is learned about its values. Both lists go by falling quantity."""

    extract: Extract
    rule: TopFeature | IndexFeature
    tiers: list[Tier] = field(default_factory=list)
    kept: list[Kept] = field(default_factory=list)

    @property
    def total(self) -> float:
        return tidy(math.fsum(tier.quantity for tier in self.tiers))

    @property
    def threshold(self) -> Fraction:
        """Exact, for 7% of 100 rows is not 7 in floating point."""
        percent = self.rule["cover"] if self.rule["transform"] == "top" else self.rule["support"]
        return Fraction(str(percent)) * Fraction(str(self.total)) / 100

    def candidates(self) -> tuple[float, int]:
        """The least quantity that a kept value can have, and the most values that can be kept."""
        threshold, least, values, before = self.threshold, 0.0, 0, Fraction(0)
        for tier in self.tiers:
            if self.rule["transform"] == "index":
                taken = tier.values if _exact(tier.highest) >= threshold else 0
            else:
                missing = max(threshold - before, Fraction(0))
                taken = min(tier.values, math.ceil(missing / _exact(tier.lowest))) if tier.lowest else 0
            if not taken:
                break
            least, values, before = tier.lowest, values + taken, before + _exact(tier.quantity)
        return least, values

    def keep(self, candidates: list[Kept]) -> None:
        threshold, before = self.threshold, Fraction(0)
        for candidate in candidates:
            quantity = _exact(candidate.quantity)
            if before >= threshold if self.rule["transform"] == "top" else quantity < threshold:
                break
            self.kept.append(candidate)
            before += quantity

    def coverage(self) -> Coverage:
        ranks = accumulate(tier.values for tier in self.tiers)
        points = list(zip(ranks, accumulate(tidy(tier.quantity) for tier in self.tiers), strict=True))
        distinct = points[-1][0] if points else 0
        # One point for each step along a logarithmic axis.
        steps = {
            int(_CURVE_POINTS * math.log(rank, distinct + 1)): (rank, tidy(sum_)) for rank, sum_ in points
        }
        return {"distinct": distinct, "total": self.total, "curve": list(steps.values())}


def tidy(quantity: float) -> float:
    return int(quantity) if quantity == int(quantity) else round(quantity, DECIMALS)


def _exact(quantity: float) -> Fraction:
    return Fraction(str(tidy(quantity)))
