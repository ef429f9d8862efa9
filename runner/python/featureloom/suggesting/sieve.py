"""The first screen, which fits no model: how much of the present errors a column's ranges explain."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from featureloom.explaining.targets import Target, group_means
from featureloom.measures.outcomes import Values
from featureloom.suggesting.idea import Idea, Part

_MOST_BINS, _MOST_STRATA, _ROWS_IN_A_BIN = 12, 5, 150
# A bin's mean is drawn towards 0 as by this many rows, and a stratum's part of it towards the bin's.
_DOUBT = 50
_MOST_PARTS = 5
# Of what an idea's first part explains.
_WORTH_A_COLUMN = 0.02
# Of a column's variance, what a few stretches of time may explain.
_MOST_OF_TIME, _STRETCHES = 0.5, 8


@dataclass(frozen=True)
class Choice:
    idea: Idea
    # Those that are worth having, the most telling first; and the next best.
    parts: list[str]
    further: list[str]

    def widened(self) -> "Choice":
        return Choice(self.idea, [*self.parts, *self.further], [])


class Sieve:
    """Each fold's held-out rows are judged by the means of the other folds', so noise explains nothing."""

    def __init__(self, held: list[NDArray[np.intp]], weights: Values, times: Values | None) -> None:
        """`held` has the places in the sample of each fold's rows. `weights` are theirs, and `times` the sample's."""
        self._stretch = None if times is None else _in_equal_parts(times[np.concatenate(held)], _STRETCHES)
        self._held, self._weights = held, weights / weights.mean()
        self._fold = np.concatenate([np.full(len(it), number) for number, it in enumerate(held)])
        # One fold alone would have no others.
        self._half = self._fold if len(held) > 1 else np.arange(len(weights)) * 2 // len(weights)
        self._bins = int(np.clip(len(weights) // _ROWS_IN_A_BIN, 3, _MOST_BINS)) + 3
        self._strata = int(np.clip(len(weights) // _ROWS_IN_A_BIN // self._bins, 1, _MOST_STRATA))
        self._binned: dict[Idea, dict[str, NDArray[np.uint8]]] = {}

    def __len__(self) -> int:
        return len(self._binned)

    def add(self, idea: Idea) -> None:
        bins = {name: it for name, part in idea.parts.items() if (it := self._bins_of(part)) is not None}
        bins = {name: it for name, it in bins.items() if not self._is_a_clock(it)}
        if bins:
            self._binned[idea] = bins

    def remove(self, idea: Idea) -> None:
        del self._binned[idea]

    def best(self, targets: list[Target], present: list[Part], count: int) -> list[Choice]:
        """What the `present` columns could explain, or a fold's own rate, is to no idea's credit."""
        rests = [it.errors for it in targets]
        for bins in [self._fold, *(it for part in present if (it := self._bins_of(part)) is not None)]:
            rests = [it - group_means(bins.astype(np.intp), it, self._weights) for it in rests]
        errors = np.array([self._weights * it / (it.std() or 1) for it in rests])
        # What follows the present score has little left to explain, except among rows that are scored alike.
        stratum = _in_equal_parts(targets[0].expected, self._strata)
        merits = {
            idea: max(self._fit(it, stratum, errors)[0] for it in bins.values())
            for idea, bins in self._binned.items()
        }
        # Of ideas that are as good as each other, the earlier is the simpler.
        ranked = sorted(merits, key=lambda it: -float(f"{merits[it]:.6g}"))
        return [self._choice(it, stratum, errors) for it in ranked[:count]]

    def _choice(self, idea: Idea, stratum: NDArray[np.intp], errors: Values) -> Choice:
        left, chosen, first = dict(self._binned[idea]), list[str](), 0.0
        alone = sorted(left, key=lambda it: -self._fit(left[it], stratum, errors)[0])
        while left and len(chosen) < _MOST_PARTS:
            fits = {name: self._fit(it, stratum, errors) for name, it in left.items()}
            name = max(fits, key=lambda it: fits[it][0])
            merit, means = fits[name]
            if chosen and merit <= _WORTH_A_COLUMN * abs(first):
                break
            chosen.append(name)
            first = first or merit
            errors = errors - self._weights * means[:, self._cells(left.pop(name), stratum)]
        return Choice(idea, chosen, [it for it in alone if it in left][: _MOST_PARTS - len(chosen)])

    def _is_a_clock(self, bins: NDArray[np.uint8]) -> bool:
        """Such as a count that only grows. A model learns the date from it, and later rows have other dates."""
        if self._stretch is None:
            return False
        ranks = (bins % self._bins).astype(np.float64)
        return bool(group_means(self._stretch, ranks).var() >= _MOST_OF_TIME * ranks.var())

    def _cells(self, bins: NDArray[np.uint8], stratum: NDArray[np.intp]) -> NDArray[np.intp]:
        return bins.astype(np.intp) * self._strata + stratum

    def _fit(
        self, bins: NDArray[np.uint8], stratum: NDArray[np.intp], errors: Values
    ) -> tuple[float, Values]:
        """The squared error that is saved, and each cell's mean for each target."""
        shape, cells = (int(self._half[-1]) + 1, self._bins, self._strata), self._cells(bins, stratum)
        sizes = np.bincount(cells, self._weights, math.prod(shape)).reshape(shape)
        sums = np.array([np.bincount(cells, it, math.prod(shape)).reshape(shape) for it in errors])
        # A stratum's own error is a matter of calibration, and to no column's credit.
        sums -= sizes * sums.sum(axis=2, keepdims=True) / np.maximum(sizes.sum(axis=1, keepdims=True), 1e-9)
        other_sums, other_sizes = sums.sum(axis=1, keepdims=True) - sums, sizes.sum(axis=0) - sizes
        of_bin = other_sums.sum(axis=3, keepdims=True) / (other_sizes.sum(axis=2, keepdims=True) + _DOUBT)
        means = (other_sums + _DOUBT * self._strata * of_bin) / (other_sizes + _DOUBT * self._strata)
        return float((2 * means * sums - means**2 * sizes).sum()), means.reshape(len(errors), -1)

    def _bins_of(self, part: Part) -> NDArray[np.uint8] | None:
        """Numbered on from fold to fold. None for a constant."""
        values = np.concatenate([part.in_fold(number)[it] for number, it in enumerate(self._held)])
        some = values[:: len(values) // 4000 + 1]
        if not len(some := some[np.isfinite(some)]):
            return None
        count = self._bins - 3
        # The outermost cuts are for columns that are nearly always the same, such as rainfall.
        shares = [0.02, *(np.arange(1, count) / count), 0.98]
        cuts = np.arange(count + 1) if part.levels else np.unique(np.quantile(some, shares, method="lower"))
        if len(cuts) == 1:
            cuts = np.array([np.nextafter(cuts[0], np.float32(-np.inf)), cuts[0]])
        bins = np.where(np.isnan(values), self._bins - 1, np.searchsorted(cuts, values))
        return None if bins.min() == bins.max() else (self._half * self._bins + bins).astype(np.uint8)


def _in_equal_parts(values: Values, count: int) -> NDArray[np.intp]:
    known = np.nan_to_num(values)
    return np.searchsorted(np.quantile(known, np.arange(1, count) / count), known)
