"""Each feature against the label, against what it adds to the score, and over time."""

from datetime import datetime, timedelta

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from featureloom.contract import FeatureProfile, Stretch
from featureloom.explaining.bins import Bins, commonest, is_text, mean_of
from featureloom.explaining.held_out import HeldOut
from featureloom.explaining.targets import Target
from featureloom.measures.outcomes import Values
from featureloom.scoring.drift import stability_index
from featureloom.tables.table import numbers

MOST_PROFILES = 60
_STRETCHES = 8


def profiles_of(
    held: HeldOut, names: list[str], targets: list[Target], weights: Values, seconds: Values | None
) -> list[FeatureProfile]:
    """The weightiest first. A vector has only its importance."""
    profiles = [_profile(held, name, target, weights, seconds) for target in targets for name in names]
    return sorted(profiles, key=lambda it: -(it["importance"] or 0))


def _profile(
    held: HeldOut, name: str, target: Target, weights: Values, seconds: Values | None
) -> FeatureProfile:
    contributions = held.contributions.get((target.label, target.output, name))
    profile: FeatureProfile = {
        "column": name,
        "target": target.name,
        "importance": None if contributions is None else mean_of(np.abs(contributions), weights),
        "bins": [],
        "overTime": [],
        "commonest": None,
        "shift": None,
    }
    if name not in held.features.column_names:
        return profile
    column = held.features[name]
    bins = Bins.of(column)
    profile["bins"] = bins.against(target.actual, weights, contributions)
    if seconds is None or np.isnan(seconds).all():
        return profile
    if is_text(column):
        profile["commonest"] = next(iter(commonest(column, 1)), None)
        column = pc.equal(column, pa.scalar(profile["commonest"], column.type))
    profile["overTime"] = _stretches(numbers(column), weights, seconds)
    early, late = np.nanquantile(seconds, [1 / 3, 2 / 3])
    before, after = (
        np.bincount(bins.of_row[it], minlength=len(bins.names)).astype(np.float64)
        for it in (seconds <= early, seconds > late)
    )
    profile["shift"] = stability_index(before, after)[0]
    return profile


def _stretches(values: Values, weights: Values, seconds: Values) -> list[Stretch]:
    starts = np.unique(np.nanquantile(seconds, np.arange(_STRETCHES) / _STRETCHES, method="lower"))
    places = np.where(np.isnan(seconds), -1, np.searchsorted(starts, seconds, side="right") - 1)
    digits = 10 if np.diff(starts).min(initial=np.inf) >= 86_400 else 19
    return [
        {
            "start": str(datetime(1970, 1, 1) + timedelta(seconds=start))[:digits],
            "mean": mean_of(values[places == number], weights[places == number]),
            "missing": float(np.isnan(values[places == number]).mean()),
        }
        for number, start in enumerate(starts.tolist())
    ]
