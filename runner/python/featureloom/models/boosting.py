"""Gradient-boosted trees."""

import json
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import pyarrow as pa
import xgboost

from featureloom.contract import Insight, Label
from featureloom.files.filesystem import FileSystem
from featureloom.measures.outcomes import Values
from featureloom.models.boosting_params import booster_params, is_basic, is_linear
from featureloom.models.encoding import Encoder, Matrix, encode, fit_encoders
from featureloom.models.in_driver import train_in_driver
from featureloom.models.model import PerLabelLearner, Sides, ranked_shares
from featureloom.models.precision import kept_apart, label_origin
from featureloom.models.recipe import Recipe
from featureloom.models.stopping import PATIENCE
from featureloom.models.trees import learning_curve, slot_titles
from featureloom.tables.driver_table import DriverTable
from featureloom.tables.table import Table, numbers

# The booster's attribute for what was subtracted from the label.
_ORIGIN = "label_origin"
# The objectives under which adding a constant to the label adds it to every score.
_SHIFTABLE = {"reg:squarederror", "reg:absoluteerror", "reg:pseudohubererror", "reg:quantileerror"}


@dataclass(frozen=True)
class Boosted:
    booster: xgboost.Booster
    encoders: list[Encoder]
    has_converged = True

    @property
    def names(self) -> list[str]:
        return [name for encoder in self.encoders for name in encoder.names]

    @property
    def rounds(self) -> int:
        return self.booster.num_boosted_rounds()

    def predict(self, chunk: pa.Table) -> Values:
        return self._predict(encode(self.encoders, chunk))

    def contributions(self, chunk: pa.Table) -> Values:
        kinds = self.booster.feature_types
        rows = xgboost.DMatrix(encode(self.encoders, chunk), feature_types=kinds, enable_categorical=True)
        found = self.booster.predict(rows, pred_contribs=True, strict_shape=True)
        return np.asarray(found[:, :, :-1], np.float64)

    def insight(self, recipe: Recipe, label: Label, sides: Sides | None) -> Insight:
        if self._is_linear:
            # It has no trees to count, and its weights depend on each feature's unit.
            return {"importance": [], "coefficients": [], "learningCurve": None}
        gains = self.booster.get_score(importance_type="total_gain")
        amounts = ((name, float(np.sum(gains.get(f"f{slot}", 0)))) for slot, name in enumerate(self.names))
        encoded = partial(encode, self.encoders)
        curve = learning_curve(recipe, label, sides, self.rounds, encoded, self._predict) if sides else None
        return {"importance": ranked_shares(amounts), "coefficients": [], "learningCurve": curve}

    def save(self, files: FileSystem, folder: str, label: Label) -> None:
        titled = self.booster.copy()
        titled.feature_names = slot_titles(self.encoders, refused=r"[\[\]<]")
        with files.writing(f"{folder}/{label['name']}.xgboost.json") as file:
            file.write_bytes(titled.save_raw("json"))

    @cached_property
    def _is_linear(self) -> bool:
        return bool(
            json.loads(self.booster.save_config())["learner"]["gradient_booster"]["name"] == "gblinear"
        )

    def _predict(self, matrix: Matrix, trees: int = 0) -> Values:
        if self._is_linear:
            scores = self.booster.predict(xgboost.DMatrix(matrix))
        else:
            scores = self.booster.inplace_predict(matrix, iteration_range=(0, trees))
        return np.asarray(scores, dtype=np.float64) + float(self.booster.attr(_ORIGIN) or 0)


class XGBoost(PerLabelLearner):
    is_self_contained = True

    def check(self, recipe: Recipe) -> None:
        booster_params(recipe)

    def encoders(self, recipe: Recipe, table: Table) -> list[Encoder]:
        params, encoders = recipe.model["params"], fit_encoders(recipe.inputs, table)
        if not is_linear(params):
            encoders = kept_apart(encoders, table)
        return [it.one_hot() if it.is_categorical and is_basic(params) else it for it in encoders]

    def fit_label(
        self, recipe: Recipe, encoders: list[Encoder], table: Table, label: Label
    ) -> tuple[Boosted, Values | None]:
        kinds = ["c" if encoder.is_categorical else "q" for encoder in encoders for _ in encoder.slots]
        if rounds := recipe.rounds.get(label["name"]):
            given = {name: value for name, value in recipe.model["params"].items() if name != PATIENCE}
            recipe = recipe.with_params({**given, "n_estimators": rounds})
        params = recipe.model["params"]
        origin = label_origin(table, label) if booster_params(recipe)[0]["objective"] in _SHIFTABLE else 0.0
        if origin and isinstance(start := params.get("base_score"), int | float):
            recipe = recipe.with_params({**params, "base_score": start - origin})
        booster, fitted = self.boost(recipe, encoders, kinds, table, label, origin)
        if origin:
            booster.set_attr(**{_ORIGIN: repr(origin)})
            fitted = None if fitted is None else fitted + origin
        return Boosted(booster, encoders), fitted

    def boost(
        self,
        recipe: Recipe,
        encoders: list[Encoder],
        kinds: list[str],
        table: Table,
        label: Label,
        origin: float,
    ) -> tuple[xgboost.Booster, Values | None]:
        """Learns the label less `origin`."""
        assert isinstance(table, DriverTable)
        if origin:
            column = label["column"]
            labels = pa.array(numbers(table.rows[column]) - origin)
            table = DriverTable(table.rows.drop_columns(column).append_column(column, labels))
        return train_in_driver(recipe, encoders, kinds, table, label)

    def load_label(self, files: FileSystem, folder: str, label: Label, encoders: list[Encoder]) -> Boosted:
        with files.reading(f"{folder}/{label['name']}.xgboost.json") as file:
            booster = xgboost.Booster(model_file=bytearray(file.read_bytes()))
        booster.feature_names = None
        return Boosted(booster, encoders)
