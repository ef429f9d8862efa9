"""Sums up, for each of a row of questions, the events that cover it. An event covers one run of questions.

A run is cut into aligned pieces of 1, 2, 4, … questions, at most two of each size, so the work grows with the
logarithm of the runs' length. Nothing is ever subtracted: a huge value leaves no trace outside its own run.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Places = NDArray[np.int64]
Numbers = NDArray[np.float64]


@dataclass(frozen=True)
class Coverage:
    questions: int
    # For each event, its first question and the one after its last. They are equal if it covers none.
    starts: Places
    ends: Places

    @cached_property
    def counts(self) -> Places:
        begun, ended = (np.bincount(it, minlength=self.questions + 1) for it in (self.starts, self.ends))
        return np.cumsum(begun - ended)[:-1]

    def distinct(self, kinds: Places) -> Places:
        """An event counts only where no earlier run of its kind does."""
        # Each kind gets a stretch of its own, so that one running maximum serves them all.
        offsets = kinds * (self.questions + 1)
        order = np.argsort(offsets + self.starts)
        offsets, starts, ends = offsets[order], self.starts[order], self.ends[order]
        reached = np.concatenate([[0], np.maximum.accumulate(offsets + ends)])[:-1] - offsets
        return Coverage(self.questions, np.clip(reached, starts, ends), ends).counts

    def folded(self, operation: np.ufunc, values: Numbers, neutral: float) -> Numbers:
        result = np.full(self.questions, neutral)
        firsts, merged = self._merged
        values = operation.reduceat(values, firsts)
        for events, pieces, piece_of in merged._levels():
            totals = np.full(piece_of[-1] + 1, neutral)
            operation.at(totals, pieces, values[events])
            result = operation(result, totals[piece_of])
        return result

    def scatter(self, values: Numbers, means: Numbers) -> Numbers:
        """The sum of squared distances from each question's mean, which a sum of squares would round away."""
        result = np.zeros(self.questions)
        for events, pieces, piece_of in self._levels():
            size, own = piece_of[-1] + 1, values[events]
            counts = np.bincount(pieces, minlength=size)
            centres = np.bincount(pieces, own, size) / np.maximum(counts, 1)
            within = np.bincount(pieces, (own - centres[pieces]) ** 2, size)
            result += within[piece_of] + counts[piece_of] * (centres[piece_of] - means) ** 2
        return result

    @cached_property
    def _merged(self) -> tuple[Places, "Coverage"]:
        """Neighbours with one run, such as the lines of an invoice, as one event; and the first of each."""
        firsts = np.flatnonzero(np.diff(self.starts, prepend=-1) | np.diff(self.ends, prepend=-1))
        return firsts, Coverage(self.questions, self.starts[firsts], self.ends[firsts])

    def _levels(self) -> Iterator[tuple[Places, Places, Places]]:
        """For each size of piece: the events that have one, which one, and the piece that holds each question."""
        events, starts, ends = np.arange(len(self.starts)), self.starts, self.ends
        piece_of = np.arange(self.questions)
        while (is_open := starts < ends).any():
            events, starts, ends = events[is_open], starts[is_open], ends[is_open]
            left, right = starts & 1 == 1, ends & 1 == 1
            yield (
                np.concatenate([events[left], events[right]]),
                np.concatenate([starts[left], ends[right] - 1]),
                piece_of,
            )
            starts, ends, piece_of = (starts + 1) >> 1, ends >> 1, piece_of >> 1
