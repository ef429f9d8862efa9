"""Fits one model for each value of `per`, or one for all rows."""

from dataclasses import dataclass, replace
from functools import reduce
from typing import TypedDict

import numpy as np
import pyarrow as pa

from featureloom.classes import quoted
from featureloom.contract import Insight, Metrics, Params, Selection
from featureloom.errors import FeatureloomError, Mistake, suggest
from featureloom.measures.moments import Moments
from featureloom.measures.outcomes import Summary, Values
from featureloom.models.examples import Examples
from featureloom.models.model import Model
from featureloom.models.recipe import PER, Recipe, score_column, weights_of
from featureloom.reporting import Warn
from featureloom.tables.table import Table, numbers

MOST_SEGMENTS = 1000

# What the constant predictor gives: the mean label, or each class's share.
Constant = float | list[float]


class PartFit(TypedDict):
    """What training found for one label and one value of `per`."""

    label: str
    per: str | None
    rows: int
    constant: Constant
    train: Metrics
    insight: Insight
    has_converged: bool


@dataclass(frozen=True)
class Trained:
    models: dict[str | None, Model]
    fits: list[PartFit]

    def rounds(self) -> dict[str | None, dict[str, int]]:
        return {per: model.rounds() for per, model in self.models.items()}


@dataclass(frozen=True)
class Scored:
    selection: Selection
    fits: list[PartFit]
    # `_row` and the score columns, for the test rows that have a model.
    scores: Table
    fingerprint: str


def train(
    examples: Examples,
    selection: Selection,
    warn: Warn,
    *,
    tuned: dict[str | None, Params] | None = None,
    rounds: dict[str | None, dict[str, int]] | None = None,
    with_curves: bool = False,
) -> Trained:
    """`tuned` and `rounds` go by the value of `per`."""
    recipe, trained = examples.recipe(selection), Trained({}, [])
    for per, labels in learnable_segments(examples, warn).items():
        if per is not None:
            examples.reporter.progress(f"Training for {per}")
        rows = segment(examples.table("train"), per)
        own_recipe = recipe.with_params(tuned[per]) if tuned and per in tuned else recipe
        own_recipe = replace(own_recipe, rounds=(rounds or {}).get(per, {}))
        model, scored = examples.learner.fit(own_recipe, rows, recipe.outcome_columns(rows))
        trained.models[per] = model
        sides = (rows, segment(examples.table("test"), per)) if with_curves else None
        measured = measure(recipe, examples.placed(scored))
        for label in recipe.labels:
            name = label["name"]
            trained.fits.append(
                {
                    "label": name,
                    "per": per,
                    "rows": labels[name].count,
                    "constant": _shares(recipe, rows, per, warn) if recipe.classes else labels[name].mean,
                    "train": measured[name],
                    "insight": model.insight(label, sides),
                    "has_converged": model.has_converged(label),
                }
            )
    return trained


def score(models: dict[str | None, Model], table: Table) -> Table:
    """`_row` and the score columns, of the rows that have a model."""
    return reduce(
        lambda a, b: a.above(b), (model.score(segment(table, per), []) for per, model in models.items())
    )


def segment(table: Table, per: str | None) -> Table:
    return table if per is None else table.where(PER, [per])


def measure(recipe: Recipe, scored: Table) -> dict[str, Metrics]:
    """By label; nothing if there are no rows."""
    is_share = scored.is_distributed

    def summaries(chunk: pa.Table) -> dict[str, Summary]:
        rows = {
            it["name"]: recipe.outcomes(
                chunk, it, recipe.scores_in(chunk, score_column(it)), is_share=is_share
            )
            for it in recipe.labels
        }
        return {name: recipe.summarize(outcomes) for name, outcomes in rows.items()}

    return {
        name: summary.metrics() for name, summary in scored.together(recipe.query).total(summaries).items()
    }


def learnable_segments(examples: Examples, warn: Warn) -> dict[str | None, dict[str, Moments]]:
    """The values of `per` that get a model, with the moments of each label on their training rows."""
    recipe, rows = examples.recipe(), examples.table("train")
    labels, table = recipe.labels, rows.select(recipe.outcome_columns(rows))

    def moments(chunk: pa.Table) -> dict[str, Moments]:
        return {it["name"]: Moments.of(numbers(chunk[it["column"]]), weights_of(chunk)) for it in labels}

    segments, faults = {}, []
    for per in _values_of_per(examples, table):
        found = segment(table, per).total(moments)
        if (stuck := next((name for name, it in found.items() if not it.varies), None)) is None:
            segments[per] = found
            continue
        subject = "The label" if len(labels) == 1 else f"The label {stuck}"
        value = (
            quoted([recipe.classes[round(found[stuck].mean)]]) if recipe.classes else f"{found[stuck].mean:g}"
        )
        faults.append(f"{subject} is {value} on every training row{'' if per is None else f' of {per}'}")
    if not segments:
        raise Mistake("label", f"{faults[0]}. Check `label` and `split`.", code="bad-label")
    for fault in faults:
        warn("no-model", f"{fault}, so that value gets no model.")
    return segments


def _shares(recipe: Recipe, rows: Table, per: str | None, warn: Warn) -> list[float]:
    column, count = recipe.labels[0]["column"], len(recipe.classes)

    def weights(chunk: pa.Table) -> dict[int, Values]:
        return {
            0: np.bincount(numbers(chunk[column]).astype(np.intp), weights_of(chunk), count).astype(
                np.float64
            )
        }

    found = rows.select(recipe.outcome_columns(rows)).total(weights)[0]
    if unseen := [name for name, weight in zip(recipe.classes, found, strict=True) if not weight]:
        warn(
            "unseen-class",
            f"The model{'' if per is None else f' of {per}'} learned from no row of {quoted(unseen)}, so it cannot "
            "predict that, and each such test row weighs heavily on the log loss. Give it such rows, or merge rare "
            "classes in `label`.",
        )
    return list((found / found.sum()).tolist())


def _values_of_per(examples: Examples, table: Table) -> list[str | None]:
    per, only = examples.learning["per"], examples.learning["only"]
    if per is None:
        return [None]
    values = sorted((table.where(PER, only) if only else table).commonest(PER, MOST_SEGMENTS + 1))
    if unknown := next((value for value in only if value not in values), None):
        hint = suggest(unknown, table.commonest(PER, MOST_SEGMENTS))
        raise FeatureloomError("usage", f'No training row has "{unknown}" in {per}. {hint}')
    if len(values) > MOST_SEGMENTS:
        remedy = "Choose some with --only, or make it a feature of one model."
        raise Mistake("per", f"{per} has over {MOST_SEGMENTS:,} values. {remedy}")
    return list(values)
