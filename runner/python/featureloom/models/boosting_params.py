"""XGBoost's parameters, checked before any training."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

import xgboost
from xgboost.core import XGBoostError

from featureloom.contract import Params
from featureloom.errors import suggest
from featureloom.models.model import BadModel
from featureloom.models.recipe import Recipe

DEFAULT_TREES = 100


class BadParameter(BadModel):
    def __init__(self, reason: str) -> None:
        super().__init__(f"XGBoost cannot use the model's `params`: {reason}")


def booster_params(recipe: Recipe) -> tuple[Params, int]:
    """With our defaults; and the number of trees."""
    params: Params = {"objective": recipe.task.objective, "seed": recipe.seed, **recipe.model["params"]}
    trees = params.pop("n_estimators", DEFAULT_TREES)
    if not isinstance(trees, int) or trees < 1:
        raise BadParameter(f"n_estimators is {trees!r}. Give a whole number of trees, 1 or more.")
    # XGBoost only logs a misspelt parameter, and would then train with the default.
    with blaming_params():
        config = xgboost.Booster({**params, "num_feature": 1}).save_config()
    known = {*re.findall(r'"(\w+)":', config), "eval_metric", "verbosity"}
    if unknown := next((name for name in params if name not in known), None):
        raise BadParameter(f'it has no parameter "{unknown}". {suggest(unknown, sorted(known))}')
    return params, trees


@contextmanager
def blaming_params() -> Iterator[None]:
    try:
        yield
    except XGBoostError as error:
        raise BadParameter(
            re.sub(r"^\[[\d:]+\] \S+: |\s*Stack trace:.*", "", str(error), flags=re.S)
        ) from error
