"""Ideas that rest on statistics of the training rows. Each fold has its own, as the test rows would."""

from collections.abc import Callable, Iterator

import numpy as np

from featureloom.helpers.coverage import Places
from featureloom.measures.outcomes import Mask, Values
from featureloom.suggesting.glimpse import Field
from featureloom.suggesting.idea import Idea, Part
from featureloom.suggesting.keys import by_key, numbered
from featureloom.suggesting.links import key_words
from featureloom.suggesting.sample import ENCODING_FOLD, ENCODING_FOLDS, Outcome, Sample
from featureloom.suggesting.writing import (
    Call,
    Extractor,
    col,
    identifier,
    in_words,
    literal,
    one_or_list,
    reference,
    selected,
)

_MOST_AMOUNTS = 4
# As in `target_encode`.
_SMOOTHING = 20


def fitted_ideas(
    sample: Sample, keys: list[list[str]], amounts: list[Field], *, with_outcomes: bool
) -> Iterator[Idea]:
    for key in keys:
        yield _frequency(sample, key)
        if with_outcomes:
            yield from (_encoded(sample, key, it) for it in sample.outcomes)
        sizes = [it for it in amounts if it.kind != "truth" and not it.is_date_part and it.name not in key]
        yield from (_against_usual(sample, key, it) for it in sizes[:_MOST_AMOUNTS])


def _keys(sample: Sample, key: list[str], *, null_is_a_key: bool = False) -> Places:
    return numbered(
        [sample.own.fields[it].values for it in key], sample.own.size, null_is_a_key=null_is_a_key
    )


def _in_each_fold(sample: Sample, fit: Callable[[Mask], Values]) -> dict[str, Part]:
    return {"": Part.of(*(fit(it.training) for it in sample.folds))}


def _of_training(key: list[str], statistic: str, name: str) -> list[tuple[str, Call]]:
    groups = Call("featureloom.training_data().groupBy", [*map(reference, key)])
    return [("groups", groups), ("table", Call("groups.agg", [Call(f"{statistic}.alias", [literal(name)])]))]


def _looked_up(key: list[str]) -> Call:
    return Call("featureloom.lookup", ["raw_data", "table"], {"on": one_or_list(key)})


def _frequency(sample: Sample, key: list[str]) -> Idea:
    def write(name: str, _: list[str]) -> Extractor:
        description = f"How many training rows have this row's {in_words(key)}."
        return Extractor(description, _looked_up(key), _of_training(key, 'F.count("*")', name))

    keys = _keys(sample, key)
    parts = _in_each_fold(
        sample, lambda rows: by_key(keys[rows], np.ones(rows.sum()), "sum", keys[sample.chosen])
    )
    return Idea(identifier(*key_words(key), "frequency"), parts, write)


def _against_usual(sample: Sample, key: list[str], field: Field) -> Idea:
    def write(name: str, _: list[str]) -> Extractor:
        usual = identifier("usual", field.name)
        return Extractor(
            f"How far {field.name} lies above its mean among the training rows with the same {in_words(key)}.",
            selected("rows", {name: f"({col(field.name)} - {col(usual)})"}),
            [*_of_training(key, f"F.avg({reference(field.name)})", usual), ("rows", _looked_up(key))],
        )

    def fit(rows: Mask) -> Values:
        return sample.values(field.name) - by_key(keys[rows], field.values[rows], "mean", keys[sample.chosen])

    keys = _keys(sample, key)
    return Idea(identifier(field.name, "vs", *key_words(key), "mean"), _in_each_fold(sample, fit), write)


def _encoded(sample: Sample, key: list[str], outcome: Outcome) -> Idea:
    def write(name: str, _: list[str]) -> Extractor:
        of = literal(outcome.known_as) if outcome.known_as else f"F.expr({literal(outcome.sql)})"
        return Extractor(
            f"The mean of {outcome.sql} among other training rows with the same {in_words(key)}.",
            Call(
                "featureloom.target_encode",
                ["raw_data"],
                {"by": one_or_list(key), "of": of, "name": literal(name)},
            ),
        )

    def fit(training: Mask) -> Values:
        """The last column of the cells is empty, and stands for the rows that are no training rows."""
        shape = (keys.max() + 1, ENCODING_FOLDS + 1)
        cells = (keys * shape[1] + folds)[training]
        sums, counts = (
            np.bincount(cells, it, shape[0] * shape[1]).reshape(shape) for it in (values[training], None)
        )
        sums, counts = (it.sum(axis=1, keepdims=True) - it for it in (sums, counts))
        means = (sums + _SMOOTHING * sums.sum(axis=0) / np.maximum(counts.sum(axis=0), 1)) / (
            counts + _SMOOTHING
        )
        return np.asarray(means[keys, np.where(training, folds, ENCODING_FOLDS)][sample.chosen])

    keys, values = _keys(sample, key, null_is_a_key=True), sample.own.extra[f"outcome {outcome.name}"]
    folds = sample.own.extra[ENCODING_FOLD].astype(np.int64)
    return Idea(identifier(*key_words(key), outcome.name, "encoded"), _in_each_fold(sample, fit), write)
