"""The terms of a linear model, and its matrix."""

from dataclasses import dataclass
from functools import reduce
from itertools import product
from math import prod

import numpy as np
import pyarrow as pa
from scipy import sparse

from featureloom.contract import Formula
from featureloom.measures.moments import Moments
from featureloom.models.encoding import Encoder
from featureloom.models.model import BadModel
from featureloom.tables.table import Table

EVERYTHING: Formula = {"terms": [["."]], "removed": [], "intercept": True}
_WIDEST_TERM = 5_000_000


def terms_of(formula: Formula, encoders: list[Encoder]) -> list[list[int]]:
    """Each term as the encoders that it multiplies. A term goes with a feature that has been left out."""

    def spelled_out(terms: list[list[str]]) -> list[tuple[int, ...]]:
        meanings = (
            [[n for n, it in enumerate(encoders) if name == "." or it.input.goes_by(name)] for name in term]
            for term in terms
        )
        return [tuple(sorted(set(factors))) for choices in meanings for factors in product(*choices)]

    removed = spelled_out(formula["removed"])
    return [list(term) for term in dict.fromkeys(spelled_out(formula["terms"])) if term not in removed]


@dataclass(frozen=True)
class Design:
    """Text gets a column for each category, and any other value none. A missing number is the training mean."""

    encoders: list[Encoder]
    terms: list[list[int]]
    # For each encoder, of each slot that is not sparse.
    means: list[list[float]]

    @classmethod
    def fit(cls, formula: Formula, encoders: list[Encoder], table: Table) -> "Design":
        numeric = {n: it for n, it in enumerate(encoders) if not (it.is_categorical or it.input.is_sparse)}
        moments = table.total(
            lambda chunk: {
                (n, slot): Moments.of(values)
                for n, it in numeric.items()
                for slot, values in enumerate(it.encode(chunk).T)
            }
        )
        means = [
            [moments[n, slot].mean for slot in range(len(it.slots))] if n in numeric else []
            for n, it in enumerate(encoders)
        ]
        design = cls(encoders, terms_of(formula, encoders), means)
        for term in design.terms:
            width = prod(len(encoders[n].categories) or len(encoders[n].slots) for n in term)
            if width > _WIDEST_TERM:
                remedy = "Take it out of the formula, or first group its rare values."
                raise BadModel(f"{design.term_name(term)} would need {width:,} coefficients. {remedy}")
        return design

    def term_name(self, term: list[int]) -> str:
        return ":".join(self.encoders[n].input.name for n in term)

    def column_names(self, term: list[int]) -> list[str]:
        factors = (self.encoders[n] for n in term)
        names = ([f"{it.input.name}={value}" for value in it.categories] or it.names for it in factors)
        return [":".join(combination) for combination in product(*names)]

    def matrix(self, chunk: pa.Table) -> sparse.csr_matrix:
        blocks = {n: self._block(n, chunk) for n in {n for term in self.terms for n in term}}
        columns = [reduce(_interaction, (blocks[n] for n in term)) for term in self.terms]
        return sparse.hstack(columns, "csr") if columns else sparse.csr_matrix((len(chunk), 1))

    def _block(self, number: int, chunk: pa.Table) -> sparse.csr_matrix:
        encoder = self.encoders[number]
        block = encoder.encode(chunk)
        if not isinstance(block, np.ndarray):
            block.data = np.where(np.isfinite(block.data), block.data, 0)
            return block
        if not encoder.is_categorical:
            return sparse.csr_matrix(np.where(np.isfinite(block), block, self.means[number]))
        rows = np.flatnonzero(~np.isnan(block))
        places = rows, block[rows, 0].astype(np.intp)
        return sparse.csr_matrix((np.ones(len(rows)), places), (len(chunk), len(encoder.categories)))


def _interaction(left: sparse.csr_matrix, right: sparse.csr_matrix) -> sparse.csr_matrix:
    """Row by row, the product of each column on the left with each on the right."""
    stored = left.tocoo()
    pairs = right[stored.row].tocoo()
    places = stored.row[pairs.row], stored.col[pairs.row].astype(np.int64) * right.shape[1] + pairs.col
    shape = left.shape[0], left.shape[1] * right.shape[1]
    return sparse.csr_matrix((stored.data[pairs.row] * pairs.data, places), shape)
