"""Chooses where to cut time. Most moments are calm, and a leak may not show at them."""

import numpy as np
import pandas as pd

from featureloom.audit.values import Reference

_CUTS = 3


def telling_moments(reference: Reference, times: "pd.Series[float]") -> list[int]:
    """Where the most outlying values first appear. If the future made them, they go when it does."""
    found: list[tuple[float, float]] = []
    for name, spread in reference.spreads.items():
        values = reference.values[name][times.notna()]
        for extreme in (values.max(), values.min()) if spread and values.notna().any() else ():
            found.append(
                (abs(extreme - values.median()) / spread, times[values.index[values == extreme]].min())
            )
    ordinary = np.nanquantile(times, [0.5, 0.25, 0.75, 0], method="lower")
    moments = [*(moment for _, moment in sorted(found, reverse=True)), *ordinary]
    # The rows have no future at their last moment, so that one comes last.
    ordered = sorted(dict.fromkeys(moments), key=lambda it: it == times.max())
    return [int(it) for it in ordered[:_CUTS]]


def busiest_moment(times: "pd.Series[float]") -> int:
    """The one with the most rows, among those that have later ones."""
    moments, counts = np.unique(times.dropna(), return_counts=True)
    early = counts[: max(1, len(counts) // 2)]
    return int(moments[len(early) - 1 - early[::-1].argmax()])
