"""Training rows, each scored by a model and by features that have not seen it."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from featureloom.columns import ROW
from featureloom.errors import FeatureloomError
from featureloom.experiments.examples import StoredExamples
from featureloom.measures.outcomes import Values
from featureloom.models.model import HasContributions, Model, OnePerLabel
from featureloom.models.recipe import PER, Recipe
from featureloom.models.training import score, train
from featureloom.tables.driver_table import in_row_order
from featureloom.tables.sampling import rows_among, sample
from featureloom.tables.table import numbers
from featureloom.tuning.folds import FoldEngine

FOLDS = 3
# Of each fold. SHAP takes about a hundred times as long as scoring.
_MOST_ROWS, _MOST_WITH_SHAP = 30_000, 2_000
_MOST_SHAP_VALUES = 20_000_000

# By the places of a label and a class, and a column's name. NaN for the rows that were left out.
Contributions = dict[tuple[int, int, str], Values]


@dataclass(frozen=True)
class HeldOut:
    # For each selection: `_row`, the outcomes and the scores.
    scored: list[pa.Table]
    # Those of the last selection's columns that are numbers or text.
    features: pa.Table
    contributions: Contributions
    fold: NDArray[np.intp]
    notes: list[str]


def held_out(whole: StoredExamples) -> HeldOut:
    folds, notes = [], []
    for number in range(FOLDS):
        try:
            folds.append(_of_fold(whole, number))
        except FeatureloomError as error:
            # The first folds in time have few rows to learn from.
            if error.code not in ("bad-split", "bad-label", "usage") or (number == FOLDS - 1 and not folds):
                raise
            notes.append(
                f"Fold {number + 1} of {FOLDS} was left out, since it has too little to learn from or to test on."
            )
    keys = dict.fromkeys(key for it in folds for key in it.contributions)
    return HeldOut(
        [
            pa.concat_tables(each, promote_options="permissive")
            for each in zip(*(it.scored for it in folds), strict=True)
        ],
        pa.concat_tables((it.features for it in folds), promote_options="permissive"),
        {
            key: np.concatenate([it.contributions.get(key, np.full(len(it.fold), np.nan)) for it in folds])
            for key in keys
        },
        np.concatenate([it.fold for it in folds]),
        notes,
    )


def _of_fold(whole: StoredExamples, number: int) -> HeldOut:
    engine = FoldEngine(whole.engine, number, FOLDS, blamed="split")
    examples = StoredExamples(engine, whole.scratch, whole.learning, whole.selections)
    recipe, table = examples.recipe(whole.selections[-1]), examples.table("test")
    rows, scored = in_row_order(sample(table, _MOST_ROWS, recipe.query)), []
    for selection in whole.selections:
        examples.reporter.progress("Training")
        models = train(examples, selection, examples.reporter.warn).models
        scores = rows_among(score(models, table), rows[ROW])
        # A value of `per` may have no model.
        rows = rows.filter(pc.is_in(rows[ROW], scores[ROW].combine_chunks()))
        columns = {it: _plain(rows[it]) for it in recipe.outcome_columns(table)}
        scored.append(
            pa.table({ROW: rows[ROW], **columns, **{it: numbers(scores[it]) for it in recipe.score_columns}})
        )
    features = {it.name: _plain(rows[it.key]) for it in recipe.inputs if it.kind != "vector"}
    contributions = _contributions(recipe, models, rows)
    return HeldOut(scored, pa.table(features), contributions, np.full(len(rows), number, np.intp), [])


def _plain(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Of types that can be put together, wherever each fold's rows lay. Whole numbers stay exact."""
    if pa.types.is_string(column.type) or pa.types.is_large_string(column.type):
        return column.cast(pa.string())
    if pa.types.is_boolean(column.type):
        return column
    return (
        column.cast(pa.int64()) if pa.types.is_integer(column.type) else pa.chunked_array([numbers(column)])
    )


def _contributions(recipe: Recipe, models: dict[str | None, Model], rows: pa.Table) -> Contributions:
    """A vector's is the sum over its slots."""
    found: Contributions = {}
    for per, model in models.items():
        if not isinstance(model, OnePerLabel):
            continue
        widths = [len(it.slots) for it in model.encoders]
        most = min(_MOST_WITH_SHAP, _MOST_SHAP_VALUES // (sum(widths) * max(len(recipe.classes), 1)))
        drawn = np.random.default_rng(recipe.seed).permutation(len(rows))[: max(most, 1)]
        if per is not None:
            drawn = drawn[pc.equal(rows[PER], per).to_numpy()[drawn]]
        for label, estimator in enumerate(model.estimators):
            if not (len(drawn) and isinstance(estimator, HasContributions)):
                continue
            by_slot = estimator.contributions(rows.take(drawn))
            for encoder, own in zip(
                model.encoders, np.split(by_slot, np.cumsum(widths)[:-1], 2), strict=True
            ):
                for output, values in enumerate(own.sum(axis=2).T):
                    key = (label, output, encoder.input.name)
                    found.setdefault(key, np.full(len(rows), np.nan))[drawn] = values
    return found
