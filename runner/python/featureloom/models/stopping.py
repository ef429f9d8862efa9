"""Early stopping, on a tenth of the training rows that no tree learns from. The test rows play no part.

A unit, which is a group, a query or else a row, is held whole. With `time` the units that begin last are held, as
test rows are. Without it, or where all begin at once, chance decides.
"""

import math

import numpy as np
from numpy.typing import NDArray

from featureloom.columns import ROW, ROW_TIME
from featureloom.contract import Params
from featureloom.measures.units import number_keys
from featureloom.models.model import BadModel
from featureloom.models.recipe import Recipe, listed
from featureloom.models.trees import counted
from featureloom.tables.driver_table import DriverTable
from featureloom.tables.table import Table, numbers

PATIENCE = "early_stopping_rounds"
HELD = "_is_held"
ONE_IN = 10


def patience_of(params: Params) -> int | None:
    return counted(PATIENCE, params[PATIENCE], "rounds") if PATIENCE in params else None


def held_here(recipe: Recipe, table: DriverTable) -> NDArray[np.bool_]:
    unit = number_keys([table.rows[name] for name in units_of(recipe, table) or [ROW]])
    count = int(unit.max()) + 1
    if ROW_TIME in table.columns:
        starts = np.full(count, np.nan)
        np.fmin.at(starts, unit, numbers(table.rows[ROW_TIME]))
        if (after := held_after(table.with_values([], [HELD], [starts[unit]]))) is not None:
            return np.asarray(starts[unit] > after)
    held = np.random.default_rng(abs(recipe.seed)).permutation(count) < math.ceil(count / ONE_IN)
    require_both(set(held.tolist()))
    return np.asarray(held[unit])


def units_of(recipe: Recipe, table: Table) -> list[str]:
    return listed(table, "group") or recipe.query


def held_after(starts: Table) -> float | None:
    """`HELD` has the time at which each row's unit begins."""
    # Many rows may share a time. A later tenth that is too thin to judge by gives way to a larger share.
    *cuts, late = starts.quantiles(HELD, [0.5, 0.6, 0.7, 0.8, 0.9, 0.95]) or [0.0]
    return max((cut for cut in cuts if cut < late), default=None)


def require_both(sides: set[bool]) -> None:
    if len(sides) < 2:
        raise BadModel(f"There are too few training rows or groups to hold some out. Remove {PATIENCE}.")
