"""How far each feature of new rows has moved from the training rows."""

import json
from dataclasses import asdict, dataclass
from typing import TypedDict

import numpy as np
import pyarrow as pa

from featureloom.contract import Drift
from featureloom.experiments.saved import Saved
from featureloom.measures.outcomes import Values
from featureloom.models.encoding import MOST_CATEGORIES, Encoder, fit_encoders
from featureloom.models.inputs import ModelInput
from featureloom.models.vectors import vector_sizes
from featureloom.tables.sampling import sample
from featureloom.tables.table import Table

_SAMPLED, _BINS, _MOST_COMMON = 100_000, 10, 20
# The usual bound of the population stability index, and what counts as much more of a share.
_SHIFTED, _MORE_MISSING = 0.25, 0.1


class Measure(TypedDict):
    """One slot of a number or a dense vector, or else all of a text or a sparse vector."""

    name: str
    slot: int
    # Between the bins of a number. Otherwise the commonest categories or slots, which have a bin each.
    marks: list[float]
    # Of the training rows: those that are null, those that are unseen, and then each bin's.
    counts: list[float]


@dataclass(frozen=True)
class Profile:
    encoder: Encoder
    measures: list[Measure]
    rows: int

    def as_json(self) -> str:
        return json.dumps(asdict(self))

    @classmethod
    def from_json(cls, text: str) -> "Profile":
        fields = json.loads(text)
        encoder = Encoder(**{**fields["encoder"], "input": ModelInput(**fields["encoder"]["input"])})
        return cls(encoder, fields["measures"], fields["rows"])


def profile_of(model: Saved) -> list[Profile]:
    """From the training rows in the store."""
    examples = model.examples
    examples.reporter.progress("Describing the training rows")
    inputs = examples.recipe(model.description["selection"]).inputs
    if not inputs:
        return []
    sources = {it.key: examples.model_columns[it.key] for it in inputs}
    return profile(inputs, examples.load("train", sources, in_spark=True))


def profile(inputs: list[ModelInput], training: Table) -> list[Profile]:
    if not (inputs := [it for it in inputs if it.kind != "other" and it.zeroed != "all"]):
        return []
    training = training.select(it.key for it in inputs)
    some = sample(training, _SAMPLED)
    profiles = [Profile(it, _measures(it, some), len(some)) for it in fit_encoders(inputs, training)]
    for each in profiles:
        for measure, counts in zip(each.measures, _counts(each, some), strict=True):
            measure["counts"] = counts.tolist()
    return profiles


def drift(profiles: list[Profile], table: Table, rows: int) -> list[Drift]:
    def count(chunk: pa.Table) -> dict[tuple[int, int], Values]:
        return {(n, m): it for n, each in enumerate(profiles) for m, it in enumerate(_counts(each, chunk))}

    if not (profiles and rows):
        return []
    found = table.select(it.encoder.input.key for it in profiles).total(count)
    return [
        _compared(each, measure, found[n, m], rows)
        for n, each in enumerate(profiles)
        for m, measure in enumerate(each.measures)
    ]


def _has_categories(encoder: Encoder) -> bool:
    return encoder.input.kind == "text" or encoder.input.is_sparse


def _measures(encoder: Encoder, rows: pa.Table) -> list[Measure]:
    if _has_categories(encoder):
        values, counts = np.unique(_categories(encoder, rows), return_counts=True)
        commonest = np.sort(values[np.argsort(-counts, kind="stable")[:_MOST_COMMON]])
        return [{"name": encoder.input.name, "slot": 0, "marks": commonest.tolist(), "counts": []}]
    shares, measures = np.arange(1, _BINS) / _BINS, list[Measure]()
    for slot, (name, column) in enumerate(zip(encoder.names, encoder.encode(rows).T, strict=True)):
        finite = column[np.isfinite(column)]
        edges = np.unique(np.quantile(finite, shares, method="inverted_cdf")) if len(finite) else np.zeros(0)
        measures.append({"name": name, "slot": slot, "marks": edges.tolist(), "counts": []})
    return measures


def _categories(encoder: Encoder, chunk: pa.Table) -> Values:
    """The number of each row's category, or each slot that is filled."""
    block = encoder.encode(chunk)
    return np.asarray(block[~np.isnan(block)] if isinstance(block, np.ndarray) else block.indices, np.float64)


def _counts(each: Profile, chunk: pa.Table) -> list[Values]:
    encoder, column = each.encoder, chunk[each.encoder.input.key]
    if not _has_categories(encoder):
        block = encoder.encode(chunk)
        return [_binned(block[:, it["slot"]], np.array(it["marks"])) for it in each.measures]
    values, marks = _categories(encoder, chunk), np.array(each.measures[0]["marks"])
    bins = np.where(np.isin(values, marks), np.searchsorted(marks, values), len(marks))
    if encoder.input.kind == "text":
        nulls, unseen = column.null_count, len(chunk) - column.null_count - len(values)
    else:
        nulls, unseen = int(np.isnan(vector_sizes(column)).sum()), 0
    return [np.array([nulls, unseen, *np.bincount(bins, minlength=len(marks) + 1)], np.float64)]


def _binned(values: Values, edges: Values) -> Values:
    """An edge has a bin of its own, so that a flag or a constant is told from what lies on either side of it."""
    present = values[~np.isnan(values)]
    bins = np.searchsorted(edges, present, "left") + np.searchsorted(edges, present, "right")
    return np.array(
        [len(values) - len(present), 0, *np.bincount(bins, minlength=2 * len(edges) + 1)], np.float64
    )


def _compared(each: Profile, measure: Measure, counts: Values, rows: int) -> Drift:
    before = np.array(measure["counts"])
    nulls, trained_nulls = float(counts[0] / rows), float(before[0] / each.rows)
    knows_all = each.encoder.input.kind == "text" and len(each.encoder.categories) < MOST_CATEGORIES
    unseen = float(counts[1] / rows) if knows_all else None
    shift, by_chance = stability_index(before[2:], counts[2:])
    # Three standard errors, so that a few rows raise no alarm.
    noise = 3 * (trained_nulls * (1 - trained_nulls) / rows) ** 0.5
    return {
        "feature": measure["name"],
        "nulls": nulls,
        "trainedNulls": trained_nulls,
        "unseen": unseen,
        "shift": shift,
        "drifted": abs(nulls - trained_nulls) > max(_MORE_MISSING, noise)
        or (unseen or 0) > _MORE_MISSING
        or (shift or 0) > max(_SHIFTED, by_chance),
    }


def stability_index(before: Values, after: Values) -> tuple[float | None, float]:
    """And what samples of these sizes reach by chance, at three standard deviations."""
    if not (before.sum() and after.sum()):
        return None, 0
    used = before + after > 0
    # An empty bin would make it infinite. Each side is drawn towards the same shares by half a row for each bin.
    both = (before / before.sum() + after / after.sum())[used] / 2
    old, new = ((it[used] + both * used.sum() / 2) / (it.sum() + used.sum() / 2) for it in (before, after))
    freedom = int(used.sum()) - 1
    by_chance = (freedom + 3 * (2 * freedom) ** 0.5) * (1 / before.sum() + 1 / after.sum())
    return float(((new - old) * np.log(new / old)).sum()), float(by_chance)
