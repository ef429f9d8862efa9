"""The paired interval of a change, and what may be concluded from it."""

from typing import Literal

import numpy as np
from scipy.special import stdtrit

from featureloom.contract import Delta
from featureloom.measures.metrics import Values
from featureloom.measures.units import Units

Verdict = Literal["better", "worse", "unclear"]


def paired_interval(change: float, influence: Values, units: Units, confidence: float = 0.95) -> Delta:
    """`influence` is the candidate's minus the baseline's, row by row.

    To first order, a resample of whole units moves the change by the sum of the drawn units' influence, so
    the spread over all resamples follows in closed form. Student's t widens it where units are few.
    """
    delta: Delta = {"value": change, "low": None, "high": None, "unit": units.name, "units": units.count}
    if units.count > 1:
        variance = (np.bincount(units.of_row, influence) ** 2).sum() * units.count / (units.count - 1)
        margin = float(stdtrit(units.count - 1, (1 + confidence) / 2) * np.sqrt(variance))
        delta["low"], delta["high"] = change - margin, change + margin
    return delta


def judge(delta: Delta, min_effect: float) -> Verdict:
    """For a metric on which higher is better."""
    value, low, high = delta["value"], delta["low"], delta["high"]
    if value is None or low is None or high is None or abs(value) < min_effect:
        return "unclear"
    return "better" if low > 0 else "worse" if high < 0 else "unclear"
