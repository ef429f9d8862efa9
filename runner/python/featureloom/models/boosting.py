"""XGBoost in the driver."""

import re
from collections.abc import Callable

import numpy as np
import xgboost
from xgboost.core import XGBoostError

from featureloom.contract import ModelSpec
from featureloom.errors import FeatureloomError, suggest
from featureloom.measures.metrics import Values
from featureloom.models.encoding import Encoder, Matrix

DEFAULT_TREES = 100


class BadParameter(FeatureloomError):
    def __init__(self, reason: str) -> None:
        super().__init__("project-file", f"XGBoost cannot use the model's `params`: {reason}")


def fit_boosted(
    spec: ModelSpec, seed: int, encoders: list[Encoder], matrix: Matrix, labels: Values
) -> tuple[Callable[[Matrix], Values], Values]:
    """A function that scores rows, and the scores of the training rows."""
    if not encoders:
        return lambda rows: np.full(len(rows), labels.mean()), np.full(len(labels), labels.mean())
    params = {"objective": "binary:logistic", "seed": seed, **spec["params"]}
    trees = params.pop("n_estimators", DEFAULT_TREES)
    if not isinstance(trees, int) or trees < 1:
        raise BadParameter(f"n_estimators is {trees!r}. Give a whole number of trees, 1 or more.")
    kinds = ["q" if encoder.categories is None else "c" for encoder in encoders]
    try:
        bins = int(str(params.get("max_bin", 256)))
        training = xgboost.QuantileDMatrix(matrix, labels, feature_types=kinds, max_bin=bins)
        booster = _configured(params, training)
        for tree in range(trees):
            booster.update(training, tree)
    except XGBoostError as error:
        raise BadParameter(
            re.sub(r"^\[[\d:]+\] \S+: |\s*Stack trace:.*", "", str(error), flags=re.S)
        ) from error
    # The booster still holds its training predictions, so these cost nothing.
    fitted = booster.predict(training).astype(np.float64)
    return lambda rows: np.asarray(booster.inplace_predict(rows), dtype=np.float64), fitted


def _configured(params: dict[str, float | str | bool], training: xgboost.DMatrix) -> xgboost.Booster:
    """XGBoost only logs a misspelt parameter, and would then train with the default."""
    booster = xgboost.Booster(params, [training])
    known = {*re.findall(r'"(\w+)":', booster.save_config()), "eval_metric", "verbosity"}
    if unknown := next((name for name in params if name not in known), None):
        raise BadParameter(f'it has no parameter "{unknown}". {suggest(unknown, sorted(known))}')
    return booster
