"""XGBoost's parameters, checked before any training."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager

import xgboost
from xgboost.core import XGBoostError

from featureloom.contract import Params
from featureloom.errors import suggest
from featureloom.models.model import BadModel
from featureloom.models.recipe import Recipe
from featureloom.models.stopping import PATIENCE
from featureloom.models.trees import DEFAULT_TREES, counted


class BadParameter(BadModel):
    def __init__(self, reason: str) -> None:
        super().__init__(f"XGBoost cannot use the model's `params`: {reason}")


def booster_params(recipe: Recipe) -> tuple[Params, int]:
    """With our defaults; and the number of trees."""
    params: Params = {"objective": recipe.task.objective, "seed": recipe.seed, **recipe.model["params"]}
    if recipe.classes:
        params.setdefault("num_class", len(recipe.classes))
    trees = counted("n_estimators", params.pop("n_estimators", DEFAULT_TREES), "trees")
    params.pop(PATIENCE, None)
    if is_linear(params):
        # Its default gives another model each time, by the order in which threads happen to run.
        params.setdefault("updater", "coord_descent")
    # XGBoost only logs a misspelt parameter, and would then train with the default.
    with blaming_params():
        config = xgboost.Booster({**params, "num_feature": 1}).save_config()
    known = {*re.findall(r'"(\w+)":', config), "eval_metric", "verbosity", PATIENCE}
    if unknown := next((name for name in params if name not in known), None):
        raise BadParameter(f'it has no parameter "{unknown}". {suggest(unknown, sorted(known))}')
    return params, trees


def best_rounds(booster: xgboost.Booster) -> int:
    if not math.isfinite(float(booster.best_score)):
        raise BadParameter(
            f"the rows held out for {PATIENCE} give no score, as when they are all of one class. "
            "Remove it, or choose another eval_metric."
        )
    return int(booster.best_iteration) + 1


def is_linear(params: Params) -> bool:
    return params.get("booster") == "gblinear"


def is_basic(params: Params) -> bool:
    """XGBoost does these without categories, and on one machine only."""
    return is_linear(params) or params.get("tree_method") == "exact"


def needs_values(params: Params) -> bool:
    """Whether the rows' bins, which take less memory, will not do."""
    return is_linear(params) or params.get("tree_method", "auto") not in ("auto", "hist")


def is_streamed(params: Params, has_queries: bool) -> bool:
    """Whether many rows can be binned chunk by chunk. Queries must first be sorted."""
    return not (needs_values(params) or has_queries)


@contextmanager
def blaming_params() -> Iterator[None]:
    try:
        yield
    except XGBoostError as error:
        raise BadParameter(
            re.sub(r"^\[[\d:]+\] \S+: |\s*Stack trace:.*", "", str(error), flags=re.S)
        ) from error
