"""The paired interval of a change, and what may be concluded from it."""

import math
from typing import NamedTuple

from scipy.special import stdtrit

from featureloom.contract import Delta, Verdict
from featureloom.measures.outcomes import Scale

CONFIDENCE = 0.95
_POWER = 0.8


class Spread(NamedTuple):
    """Of the candidate's influence minus the baseline's, summed within each unit."""

    units: int
    sum_of_squares: float

    @property
    def variance(self) -> float:
        return self.sum_of_squares * self.units / (self.units - 1)


class Crossed(NamedTuple):
    """Where each unit recurs in several periods: the spread over periods, and over units within a period."""

    periods: Spread
    cells: Spread


def paired_interval(
    change: float | None,
    spread: Spread,
    unit: str,
    confidence: float = CONFIDENCE,
    crossed: Crossed | None = None,
) -> Delta:
    """To first order, a resample of whole units moves the change by the sum of the drawn units' influence, so
    the spread over all resamples follows in closed form. Student's t widens it where units are few.
    """
    delta: Delta = {
        "value": change,
        "low": None,
        "high": None,
        "unit": unit,
        "units": spread.units,
        "periods": crossed.periods.units if crossed else None,
        "detectable": None,
    }
    fewest = min(spread.units, crossed.periods.units) if crossed else spread.units
    if change is not None and fewest > 1:
        variance = spread.variance
        if crossed:
            # Cameron, Gelbach and Miller's sum, which chance can bring below either of its parts.
            periods = crossed.periods.variance
            variance = max(variance + periods - crossed.cells.variance, variance, periods)
        margin, reserve = (
            float(stdtrit(fewest - 1, it)) * math.sqrt(variance) for it in ((1 + confidence) / 2, _POWER)
        )
        delta["low"], delta["high"], delta["detectable"] = change - margin, change + margin, margin + reserve
    return delta


def judge(delta: Delta, metric: Scale, baseline: float | None, min_effect: float) -> Verdict:
    value, low, high = delta["value"], delta["low"], delta["high"]
    least = min_effect * (baseline or 0) if metric.in_label_units else min_effect
    if value is None or low is None or high is None or abs(value) < least or low <= 0 <= high:
        return "unclear"
    return "better" if metric.gain(value) > 0 else "worse"
