"""Chooses bins from a histogram of cells."""

from bisect import bisect_left
from itertools import accumulate, pairwise
from typing import NamedTuple

# A cut may miss its quantile by this share of a bin.
_TOLERANCE = 0.001


class Cell(NamedTuple):
    """The rows from `low` to `high`, both of which occur. Cells never overlap."""

    low: float
    high: float
    rows: int


def choose_bins(cells: list[Cell], most: int, least_rows: int) -> list[Cell]:
    """At most `most` bins of about equal counts, each of `least_rows` rows or more if there are as many."""
    ends, targets = _targets(cells, most, least_rows)
    cuts = {0, len(cells)}
    for target in targets:
        at = bisect_left(ends, target)
        start = ends[at - 1] if at else 0
        cuts.add(at if target - start < ends[at] - target else at + 1)
    bins = [_joined(cells[start:end]) for start, end in pairwise(sorted(cuts))]
    while len(bins) > 1 and min(it.rows for it in bins) < least_rows:
        smallest = min(range(len(bins)), key=lambda at: bins[at].rows)
        neighbours = (at for at in (smallest - 1, smallest + 1) if 0 <= at < len(bins))
        first = min(smallest, min(neighbours, key=lambda at: bins[at].rows))
        bins[first : first + 2] = [_joined(bins[first : first + 2])]
    return bins


def too_coarse(cells: list[Cell], most: int, least_rows: int) -> list[Cell]:
    """The cells that a cut falls in, and that must be looked into to place it well."""
    ends, targets = _targets(cells, most, least_rows)
    tolerance = _TOLERANCE * sum(cell.rows for cell in cells) / most
    hit = {cells[bisect_left(ends, target)] for target in targets}
    # Such a cell is weighed as one tied value, which it may not be.
    hit.update(cell for cell in cells if cell.rows >= ends[-1] / (len(targets) + 1))
    return sorted(cell for cell in hit if cell.low < cell.high and cell.rows > tolerance)


def _targets(cells: list[Cell], most: int, least_rows: int) -> tuple[list[float], list[float]]:
    """Where each cell ends and where each cut belongs, on a scale on which no cell outweighs one bin.

    So a value that half of the rows share takes one bin, and the other values share the rest evenly.
    """
    rows = sum(cell.rows for cell in cells)
    wanted = max(1, min(most, len(cells), rows // max(least_rows, 1)))
    bins = wanted
    for heavy in sorted((cell.rows for cell in cells), reverse=True)[: wanted - 1]:
        if heavy * bins <= rows:
            break
        rows, bins = rows - heavy, bins - 1
    affordable = max(1, min(bins, rows // max(least_rows, 1)))
    wanted -= bins - affordable
    ends = list(accumulate(float(min(cell.rows, rows / affordable)) for cell in cells))
    return ends, [ends[-1] * cut / wanted for cut in range(1, wanted)]


def _joined(cells: list[Cell]) -> Cell:
    return Cell(cells[0].low, cells[-1].high, sum(cell.rows for cell in cells))
