"""LightGBM's gradient-boosted trees, which train in the driver and score anywhere."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
import pyarrow as pa
from scipy import sparse

from featureloom.contract import Insight, Label, Params
from featureloom.errors import suggest
from featureloom.files.filesystem import FileSystem
from featureloom.measures.outcomes import Values
from featureloom.measures.units import number_keys
from featureloom.models.encoding import LARGEST, Encoder, Matrix, encode, fit_encoders
from featureloom.models.extras import import_extra
from featureloom.models.model import BadModel, PerLabelLearner, Sides, ranked_shares
from featureloom.models.precision import kept_apart, label_origin
from featureloom.models.recipe import Recipe, weights_of
from featureloom.models.stopping import PATIENCE, held_here, patience_of
from featureloom.models.trees import DEFAULT_TREES, counted, learning_curve, slot_titles
from featureloom.tables.driver_table import DriverTable
from featureloom.tables.table import Table, numbers

# Here, so that it also happens on an executor that is sent a model.
import_extra("lightgbm")

import lightgbm  # noqa: E402

# The same model whatever the number of threads; and the first `metric` alone decides when to stop.
_DEFAULTS: Params = {"deterministic": True, "verbosity": -1, "first_metric_only": True}
# The objectives under which adding a constant to the label adds it to every score.
_SHIFTABLE = {
    "regression",
    "regression_l2",
    "l2",
    "mse",
    "rmse",
    "regression_l1",
    "l1",
    "mae",
    "huber",
    "quantile",
}
# LightGBM takes an absent slot of a sparse matrix as 0, so a real 0 is a little more than it rounds to that.
_SPARSE_ZERO = 1e-30


class BadParameter(BadModel):
    def __init__(self, reason: str) -> None:
        super().__init__(f"LightGBM cannot use the model's `params`: {reason}")


@dataclass(frozen=True)
class LightTrees:
    booster: lightgbm.Booster
    encoders: list[Encoder]
    # What was subtracted from the label.
    origin: float
    has_converged = True

    @property
    def rounds(self) -> int:
        return self.booster.current_iteration()

    def predict(self, chunk: pa.Table) -> Values:
        return self._predict(_matrix(self.encoders, chunk))

    def contributions(self, chunk: pa.Table) -> Values:
        matrix = _matrix(self.encoders, chunk)
        dense = matrix if isinstance(matrix, np.ndarray) else matrix.toarray()
        found = np.asarray(self.booster.predict(dense, pred_contrib=True), np.float64)
        return found.reshape(len(chunk), -1, dense.shape[1] + 1)[:, :, :-1]

    def insight(self, recipe: Recipe, label: Label, sides: Sides | None) -> Insight:
        names = [name for encoder in self.encoders for name in encoder.names]
        gains = zip(names, self.booster.feature_importance("gain").tolist(), strict=True)
        encoded = partial(_matrix, self.encoders)
        curve = learning_curve(recipe, label, sides, self.rounds, encoded, self._predict) if sides else None
        return {"importance": ranked_shares(gains), "coefficients": [], "learningCurve": curve}

    def save(self, files: FileSystem, folder: str, label: Label) -> None:
        # As bytes, because LightGBM finds each tree by its offset, which Windows' line ends would move.
        with files.writing(f"{folder}/{label['name']}.lightgbm.txt") as file:
            file.write_bytes(self.booster.model_to_string().encode())
        files.write_text(f"{folder}/{label['name']}.lightgbm.json", json.dumps({"label_origin": self.origin}))

    def _predict(self, matrix: Matrix, trees: int = 0) -> Values:
        return np.asarray(self.booster.predict(matrix, num_iteration=trees), np.float64) + self.origin


class LightGBM(PerLabelLearner):
    place = "driver"
    is_self_contained = True

    def versions(self) -> dict[str, str]:
        return {"lightgbm": lightgbm.__version__}

    def check(self, recipe: Recipe) -> None:
        _params(recipe)

    def encoders(self, recipe: Recipe, table: Table) -> list[Encoder]:
        return kept_apart(fit_encoders(recipe.inputs, table), table)

    def fit_label(
        self, recipe: Recipe, encoders: list[Encoder], table: Table, label: Label
    ) -> tuple[LightTrees, None]:
        assert isinstance(table, DriverTable)
        params, trees, patience = _params(recipe)
        if rounds := recipe.rounds.get(label["name"]):
            params.pop(PATIENCE, None)
            trees, patience = rounds, None
        is_shiftable = params["objective"] in _SHIFTABLE and not params.get("reg_sqrt")
        origin = label_origin(table, label) if is_shiftable else 0.0
        is_text = [encoder.is_categorical for encoder in encoders for _ in encoder.slots]

        def dataset(rows: pa.Table, bins: lightgbm.Dataset | None = None) -> lightgbm.Dataset:
            sizes = None
            if recipe.query:
                # LightGBM wants each query's rows side by side.
                queries = number_keys([rows[name] for name in recipe.query])
                rows, sizes = rows.take(queries.argsort(kind="stable")), np.bincount(queries)
            return lightgbm.Dataset(
                _matrix(encoders, rows),
                numbers(rows[label["column"]]) - origin,
                reference=bins,
                weight=weights_of(rows),
                group=sizes,
                feature_name=slot_titles(encoders, refused=r'[\s",:\[\]{}]'),
                categorical_feature=np.flatnonzero(is_text).tolist(),
            )

        with _blaming_params():
            if patience:
                held = held_here(recipe, table)
                training = dataset(table.rows.filter(~held))
                watched = [dataset(table.rows.filter(held), training)]
                booster = lightgbm.train({**params, PATIENCE: patience}, training, trees, watched)
            else:
                booster = lightgbm.train(params, dataset(table.rows), trees)
        return LightTrees(booster, encoders, origin), None

    def load_label(self, files: FileSystem, folder: str, label: Label, encoders: list[Encoder]) -> LightTrees:
        origin = json.loads(files.read_text(f"{folder}/{label['name']}.lightgbm.json") or "")["label_origin"]
        with files.reading(f"{folder}/{label['name']}.lightgbm.txt") as file:
            text = file.read_bytes().decode()
        # LightGBM would end the whole process on a file that is cut short.
        if "end of trees" not in text:
            raise ValueError("The trees are incomplete.")
        return LightTrees(lightgbm.Booster(model_str=text), encoders, origin)


def _matrix(encoders: list[Encoder], chunk: pa.Table) -> Matrix:
    """Unlike XGBoost's, a sparse matrix holds a missing number or category as NaN."""
    if not any(encoder.input.is_sparse for encoder in encoders):
        return encode(encoders, chunk)
    matrix = sparse.hstack([sparse.csr_matrix(it.encode(chunk)) for it in encoders], "csr")
    matrix.data = np.where(matrix.data == 0, _SPARSE_ZERO, np.clip(matrix.data, -LARGEST, LARGEST))
    return matrix.astype(np.float32)


def _task_params(recipe: Recipe) -> Params:
    match recipe.task_name:
        case "binary":
            return {"objective": "binary"}
        case "multiclass":
            return {"objective": "multiclass", "num_class": len(recipe.classes)}
        case "regression":
            return {"objective": "regression"}
        case "ranking":
            # Its own gains end at the label 30.
            gains = ",".join(str(2**grade - 1) for grade in range(32))
            return {"objective": "lambdarank", "label_gain": gains, "eval_at": 10}


def _params(recipe: Recipe) -> tuple[Params, int, int | None]:
    """With our defaults and each under its main name; the number of trees; and the patience."""
    given, names = recipe.model["params"], _main_names()
    # LightGBM only logs a misspelt parameter, and would then train with the default.
    if unknown := next((name for name in given if name not in names), None):
        raise BadParameter(f'it has no parameter "{unknown}". {suggest(unknown, sorted(names))}')
    # Of two names for one parameter the later counts, so that a search's overrides the model's own.
    params = {
        **_DEFAULTS,
        **_task_params(recipe),
        "seed": recipe.seed,
        **{names[it]: given[it] for it in given},
    }
    if "categorical_feature" in params:
        raise BadParameter(
            "text is what counts as a category. Remove categorical_feature, and cast to string."
        )
    params.setdefault("force_col_wise", not params.get("force_row_wise"))
    is_goss = "goss" in (params.get("boosting"), params.get("data_sample_strategy"))
    if "bagging_fraction" in params and not is_goss:
        # Without this, `subsample` does nothing.
        params.setdefault("bagging_freq", 1)
    trees = counted("n_estimators", params.pop("num_iterations", DEFAULT_TREES), "trees")
    patience = patience_of(params)
    if patience and params.get("boosting") == "dart":
        raise BadParameter(f"`boosting: dart` cannot stop early. Remove {PATIENCE}.")
    return params, trees, patience


@cache
def _main_names() -> dict[str, str]:
    aliases = lightgbm.basic._ConfigAliases._get_all_param_aliases()
    aliases[PATIENCE] = aliases.pop("early_stopping_round")
    return {alias: main for main, known in aliases.items() for alias in known}


@contextmanager
def _blaming_params() -> Iterator[None]:
    try:
        yield
    except (lightgbm.basic.LightGBMError, ValueError) as error:
        raise BadParameter(str(error).partition(" at /")[0].strip()) from error
