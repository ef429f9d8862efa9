"""Finds the conditions, alone or in pairs, under which a number is far from its mean."""

import heapq
import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from scipy.special import ndtri

from featureloom.columns import sql_literal
from featureloom.explaining.bins import commonest, is_text, round_cuts
from featureloom.measures.outcomes import Mask, Values
from featureloom.measures.verdict import CONFIDENCE
from featureloom.tables.table import numbers

MOST_SEGMENTS = 6
_FEWEST_ROWS = 30
_MOST_VALUES = 30
# As a share of the rows. A larger one says only that the rest is special.
_LARGEST = 0.55
_CUTS = [0.03, 0.1, 0.25, 0.5, 0.75, 0.9, 0.97]
_MOST_PAIRED, _MOST_TESTED = 300, 60
# Two conditions are harder to read than one, so they must explain this many times as much.
_PAIR_HANDICAP = 1.3


@dataclass(frozen=True)
class Condition:
    sql: str
    holds: Mask


@dataclass(frozen=True)
class Finder:
    # By their names in SQL.
    columns: dict[str, pa.ChunkedArray]
    weights: Values
    # Each way in which rows may hang together, such as by customer or by day.
    units: list[NDArray[np.intp]]
    # How many searches share the allowed chance of a false find.
    searches: int = 1

    def find(self, values: Values, *, only_above: bool = False) -> list[Condition]:
        """Each segment's effect is taken out before the next is sought, so that none repeats another."""
        whole = rest = self._centred(values)
        counter = itertools.count()
        counted = (it for it, _ in zip(self._conditions(), counter, strict=False))
        kept = heapq.nlargest(_MOST_PAIRED, counted, lambda it: self._explained(it.holds, whole))
        if not kept:
            return []
        singles, found = next(counter), list[Condition]()
        matrix = np.array([it.holds for it in kept], np.float32)
        sizes = _pair_sums(matrix, self.weights / self.weights.sum())
        is_usable = np.triu(matrix @ matrix.T >= _FEWEST_ROWS) & (sizes > 0) & (sizes <= _LARGEST)
        handicap = np.where(np.eye(len(kept), dtype=bool), 1, _PAIR_HANDICAP) * sizes * (1 - sizes)
        while len(found) < MOST_SEGMENTS:
            sums = _pair_sums(matrix, self.weights * rest / max(np.abs(self.weights * rest).max(), 1e-300))
            merit = np.divide(
                sums**2, handicap, out=np.zeros(sums.shape), where=is_usable & ((sums > 0) | (not only_above))
            )
            segments = (
                (_both(kept[a], kept[b]), singles if a == b else singles**2 / 2) for a, b in _promising(merit)
            )
            segment = next(
                (it for it, among in segments if self._is_real(it.holds, rest, whole, among)), None
            )
            if segment is None:
                break
            found.append(segment)
            rest = self._centred(rest - segment.holds * self._contrast(segment.holds, rest))
        return found

    def _is_real(self, inside: Mask, rest: Values, whole: Values, among: float) -> bool:
        """By Bonferroni's correction, with half of the allowed chance for single conditions and half for pairs."""
        bar, left = -ndtri((1 - CONFIDENCE) / 4 / self.searches / among), self._z(inside, rest)
        return bool(abs(left) > bar and np.sign(left) * self._z(inside, whole) > bar)

    def _conditions(self) -> Iterator[Condition]:
        for name, column in self.columns.items():
            for it in _conditions_on(name, column):
                if _FEWEST_ROWS <= np.count_nonzero(it.holds) <= len(column) - _FEWEST_ROWS:
                    yield it

    def _centred(self, values: Values) -> Values:
        return values - float(np.average(values, weights=self.weights))

    def _share(self, inside: Mask) -> float:
        return float(self.weights @ inside / self.weights.sum())

    def _contrast(self, inside: Mask, centred: Values) -> float:
        """The mean inside less the mean outside."""
        share = self._share(inside)
        return float(
            (self.weights * centred) @ inside / self.weights.sum() / max(share * (1 - share), 1e-300)
        )

    def _explained(self, inside: Mask, centred: Values) -> float:
        share = self._share(inside)
        return self._contrast(inside, centred) ** 2 * share * (1 - share)

    def _z(self, inside: Mask, centred: Values) -> float:
        """By the largest of the variances. A segment's own is far too small where it lacks a rare outcome."""
        pull = self.weights * (inside - self._share(inside))
        terms = pull * centred
        pooled = (pull**2).sum() * np.average(centred**2, weights=self.weights)
        variance = max(pooled, (terms**2).sum(), *((np.bincount(it, terms) ** 2).sum() for it in self.units))
        return float(terms.sum() / np.sqrt(variance)) if variance else 0.0


def _promising(merit: Values) -> list[tuple[int, int]]:
    """The best first. The best pairs may all be of a few odd days, so single conditions have places of their own."""
    pairs = np.argsort(-np.triu(merit, 1), axis=None, kind="stable")[:_MOST_TESTED].tolist()
    singles = (np.argsort(-merit.diagonal(), kind="stable")[:_MOST_TESTED] * (len(merit) + 1)).tolist()
    places = sorted({*pairs, *singles}, key=lambda it: (-merit.flat[it], it))
    return [divmod(it, len(merit)) for it in places if merit.flat[it] > 0]


def _pair_sums(matrix: NDArray[np.float32], values: Values) -> Values:
    return np.asarray((matrix * values.astype(np.float32)) @ matrix.T, np.float64)


def _both(first: Condition, second: Condition) -> Condition:
    return (
        first if first is second else Condition(f"{first.sql} AND {second.sql}", first.holds & second.holds)
    )


def _conditions_on(name: str, column: pa.ChunkedArray) -> Iterator[Condition]:
    if is_text(column) or pa.types.is_boolean(column.type):
        yield Condition(f"{name} IS NULL", column.is_null().to_numpy())
        for value in commonest(column, _MOST_VALUES) if is_text(column) else [True, False]:
            yield Condition(
                f"{name} = {sql_literal(value)}", pc.equal(column, value).fill_null(False).to_numpy()
            )
        return
    values = numbers(column)
    yield Condition(f"{name} IS NULL", np.isnan(values))
    distinct = np.unique(values[np.isfinite(values)])
    if len(distinct) <= _MOST_VALUES:
        yield from (Condition(f"{name} = {sql_literal(it)}", values == it) for it in distinct.tolist())
    for cut in round_cuts(values, _CUTS) if len(distinct) > 2 else []:
        yield Condition(f"{name} < {sql_literal(cut)}", values < cut)
        yield Condition(f"{name} >= {sql_literal(cut)}", values >= cut)
