"""Trains one XGBoost model on rows in memory."""

from collections.abc import Callable, Iterator

import numpy as np
import pyarrow as pa
import xgboost
from numpy.typing import NDArray

from featureloom.columns import WEIGHT
from featureloom.contract import Label
from featureloom.measures.outcomes import Values
from featureloom.measures.units import number_keys
from featureloom.models.boosting_params import (
    best_rounds,
    blaming_params,
    booster_params,
    is_streamed,
    needs_values,
)
from featureloom.models.encoding import Encoder, encode
from featureloom.models.recipe import Recipe, weights_of
from featureloom.models.stopping import held_here, patience_of
from featureloom.tables.driver_table import CHUNK_ROWS, DriverTable
from featureloom.tables.table import numbers


class _Stream(xgboost.DataIter):
    """Encodes a chunk at a time. XGBoost reads them a few times over, and keeps only each value's bin."""

    def __init__(
        self,
        table: DriverTable,
        kept: NDArray[np.bool_] | None,
        encoders: list[Encoder],
        kinds: list[str],
        label: Label,
    ) -> None:
        super().__init__()
        self._table, self._kept, self._encoders, self._kinds, self._label = (
            table,
            kept,
            encoders,
            kinds,
            label,
        )
        self.reset()

    def reset(self) -> None:
        self._left = self._chunks()

    def next(self, input_data: Callable[..., None]) -> bool:
        if (rows := next(self._left, None)) is None:
            return False
        input_data(
            data=encode(self._encoders, rows),
            label=numbers(rows[self._label["column"]]),
            weight=weights_of(rows) if WEIGHT in rows.column_names else None,
            feature_types=self._kinds,
        )
        return True

    def _chunks(self) -> Iterator[pa.Table]:
        start = 0
        for chunk in self._table.chunks():
            rows = chunk if self._kept is None else chunk.filter(self._kept[start : start + len(chunk)])
            start += len(chunk)
            if len(rows):
                yield rows


def train_in_driver(
    recipe: Recipe, encoders: list[Encoder], kinds: list[str], table: DriverTable, label: Label
) -> tuple[xgboost.Booster, Values | None]:
    """Also gives the rows' scores, where they cost nothing."""
    params, trees = booster_params(recipe)

    def matrix_of(
        kept: NDArray[np.bool_] | None, bins: xgboost.DMatrix | None = None
    ) -> tuple[xgboost.DMatrix, NDArray[np.intp] | None]:
        threads, most = int(params.get("nthread", 0)), int(params.get("max_bin", 256))
        if len(table.rows) > CHUNK_ROWS and is_streamed(recipe.model["params"], bool(recipe.query)):
            # Arrow would keep what it once needed, and XGBoost could not use that.
            pa.default_memory_pool().release_unused()
            stream = _Stream(table, kept, encoders, kinds, label)
            return xgboost.QuantileDMatrix(stream, nthread=threads, max_bin=most, ref=bins), None
        rows = table.rows if kept is None else table.rows.filter(kept)
        weights, queries, order = weights_of(rows) if WEIGHT in table.columns else None, None, None
        if recipe.query:
            # XGBoost wants each query's rows side by side, and one weight for each query.
            order = (queries := number_keys([rows[name] for name in recipe.query])).argsort(kind="stable")
            weights = None if weights is None else np.bincount(queries, weights) / np.bincount(queries)
            rows, queries = rows.take(order), queries[order]
        values = encode(encoders, rows)
        if needs_values(params):
            matrix = xgboost.DMatrix(values, feature_types=kinds, nthread=threads)
        else:
            matrix = xgboost.QuantileDMatrix(
                values,
                weight=weights,
                qid=queries,
                feature_types=kinds,
                nthread=threads,
                max_bin=most,
                ref=bins,
            )
        matrix.set_info(label=numbers(rows[label["column"]]), weight=weights, qid=queries)
        return matrix, order

    def boosted(training: xgboost.DMatrix, rounds: int) -> xgboost.Booster:
        booster = xgboost.Booster(params, [training])
        for number in range(rounds):
            booster.update(training, number)
        return booster

    with blaming_params():
        if patience := patience_of(recipe.model["params"]):
            held = held_here(recipe, table)
            training, _ = matrix_of(~held)
            watched = [(matrix_of(held, training)[0], "held")]
            long = xgboost.train(
                params, training, trees, evals=watched, early_stopping_rounds=patience, verbose_eval=False
            )
            # The other boosters change in later rounds what they learned in earlier ones.
            can_be_cut = params.get("booster", "gbtree") == "gbtree"
            return long[: best_rounds(long)] if can_be_cut else boosted(training, best_rounds(long)), None
        training, order = matrix_of(None)
        booster = boosted(training, trees)
    # The booster still holds its training predictions.
    narrow = booster.predict(training)
    # Only a copy lets go of the rows' gradients.
    booster = booster.copy() if len(narrow) > CHUNK_ROWS else booster
    del training
    fitted = narrow.astype(np.float64)
    return booster, fitted if order is None else fitted[order.argsort()]
