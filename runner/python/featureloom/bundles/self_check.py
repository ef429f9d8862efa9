"""Scores a few stored rows with a new bundle, and holds the scores against those of training."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from pyspark.sql import DataFrame

from featureloom.bundles.bundle import Bundle
from featureloom.bundles.needs import Needs
from featureloom.columns import ROW, named
from featureloom.contract import BundleCheck, WarningCode
from featureloom.errors import FeatureloomError
from featureloom.experiments.predictions import prediction_columns
from featureloom.experiments.saved import Saved
from featureloom.files.filesystem import read_url
from featureloom.reporting import News
from featureloom.scoring.batch import Batch, outputs

_ROWS = 200
# Sums that are taken in another order differ in their last digits, and so may a linear model's score.
_TOLERANCE = 1e-6


@dataclass
class SelfCheck:
    needs: Needs
    # The file of the test rows' scores.
    recorded: str
    # The model in the store, with the code as it was trained.
    stored: Saved

    def run(self, location: str) -> BundleCheck:
        engine, is_refit = self.needs.engine, not self.needs.engine.rows.count("test")
        engine.reporter.progress("Checking the bundle")
        own = engine.rows.spec["dataset"]
        names = [it for it in self.needs.datasets if it != own or engine.rows.spec["split"]["dataset"]]
        given = {
            it: engine.datasets.unfiltered(it) for it in names if not engine.datasets.source(it)["clicks"]
        }
        scores = self._collected(Bundle(location, Silence()).transform(self._rows, given))
        fault = None if is_refit else _difference(scores, self._recorded_scores())
        if not (is_refit or fault):
            return {"rows": len(scores), "against": "recorded"}
        if is_refit or self.needs.may_differ:
            from_store = Batch(self.stored, self._rows, "The stored rows", {}).scores()
            if not (mismatch := _difference(scores, self._collected(from_store))):
                if fault:
                    message = f"The bundle scores as `predict` does, but not as training recorded: {fault}."
                    causes = "Data that the features read has changed, or the model is of an earlier release."
                    engine.reporter.warn("scores-differ", f"{message} {causes} Train again to be sure of it.")
                return {"rows": len(scores), "against": "predict"}
            fault = mismatch
        raise FeatureloomError(
            "bundle-differs",
            f"The bundle does not score as the model did: {fault}. A feature depends on something that is no input "
            "of it, such as the clock, chance, or a file that it has not declared with featureloom.file.",
        )

    @cached_property
    def _rows(self) -> DataFrame:
        """As they would come in production: without their outcomes."""
        rows = self.needs.engine.rows
        some = rows.some("test" if rows.count("test") else "train", _ROWS)
        known = [it for it in rows.columns if it not in rows.masked]
        return some.select(ROW, *map(named, known)).orderBy(ROW)

    @cached_property
    def _score_columns(self) -> list[str]:
        recipe = self.stored.examples.recipe()
        return list(outputs(recipe))[-len(recipe.score_columns) :]

    def _recorded_scores(self) -> pd.DataFrame:
        recorded = self.needs.engine.spark.read.parquet(read_url(self.recorded))
        columns = prediction_columns("baseline", self.stored.examples.recipe())
        found = self._rows.select(ROW).join(recorded.select(ROW, *map(named, columns)), ROW, "left")
        return self._collected(found.toDF(ROW, *self._score_columns))

    def _collected(self, scores: DataFrame) -> pd.DataFrame:
        rows = scores.select(ROW, *map(named, self._score_columns)).collect()
        return pd.DataFrame([it[1:] for it in rows], [it[0] for it in rows], dtype=float).sort_index()


class Silence:
    def progress(self, message: str, news: News | None = None) -> None:
        pass

    def warn(self, code: WarningCode, message: str) -> None:
        pass


def _difference(scores: pd.DataFrame, expected: pd.DataFrame) -> str | None:
    ours, theirs = scores.to_numpy(), expected.to_numpy()
    differs = ~np.isclose(ours, theirs, _TOLERANCE, _TOLERANCE**2, equal_nan=True)
    if not differs.any():
        return None
    row, column = np.argwhere(differs)[0]
    example = f"{ours[row, column]:.6g} where it was {theirs[row, column]:.6g}"
    return f"{differs.any(axis=1).sum()} of {len(ours)} rows differ, such as row {scores.index[row]}, with {example}"
