"""A trained model as a folder, from which `predict` takes all that it needs."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypedDict

from featureloom.backend import filesystem_for
from featureloom.contract import ExtractorSource, Learning, Params, RowsSpec, Selection
from featureloom.engine.features import Engine
from featureloom.errors import FeatureloomError
from featureloom.experiments.examples import StoredExamples
from featureloom.experiments.sql_settings import settings_of
from featureloom.files.filesystem import FileSystem
from featureloom.models.model import Model
from featureloom.models.plugin_model import save_for_plugins
from featureloom.models.training import segment
from featureloom.rows.so_far import end_of
from featureloom.store.entry import Entry
from featureloom.store.scratch import Scratch

FORMAT = 1
DESCRIPTION = "model.json"


class Lists(TypedDict):
    """Where the project had its code, and what it listed."""

    importRoots: list[str]
    extractors: list[ExtractorSource]
    features: list[str]
    auxiliaries: list[str]


class _SinceBundles(TypedDict, total=False):
    """A model without these looks back on the training rows, the gap and its input, and on nothing else."""

    # The last moment of the training and test rows.
    end: int | None
    # The extractors whose values depend on the rows that they are called with.
    needingCompany: list[str]
    # The rounds of boosting, by subfolder and label.
    rounds: dict[str, dict[str, int]]
    lists: Lists
    settings: dict[str, str]


class Description(_SinceBundles):
    format: int
    rows: RowsSpec
    # Its `params` are those that the model was trained with, unless its segments differ in them.
    learning: Learning
    selection: Selection
    # In the order of the model's outputs, for whoever loads its files. Version 0.1 did not write this.
    classes: list[str | int]
    # Each value of `per`, and the subfolder of its model.
    segments: list[tuple[str | None, str]]
    # What each segment was trained with, by its subfolder. Version 0.1 did not write this.
    params: dict[str, Params]
    # The entries of the training rows, features and auxiliaries by `kind/name`, relative to the store.
    entries: dict[str, str]
    # The fingerprint of each file of the project that training ran.
    code: dict[str, str]


@dataclass(frozen=True)
class Saved:
    examples: StoredExamples
    models: dict[str | None, Model]
    description: Description


def save(
    examples: StoredExamples,
    models: dict[str | None, Model],
    tuned: dict[str | None, Params],
    folder: str,
    code: dict[str, str],
    needing_company: list[str],
) -> list[str]:
    """Returns the entries that the model needs."""
    cache, store = examples.engine.cache, examples.engine.scope["store"]
    # A value is the user's text, so it stays out of the path.
    segments = [(per, "." if per is None else f"per-{number}") for number, per in enumerate(models)]
    for per, name in segments:
        models[per].save(cache.files, _within(folder, name))
        if examples.recipe().task.ranks:
            training, warn = segment(examples.table("train"), per), examples.engine.reporter.warn
            save_for_plugins(models[per], training, cache.files, _within(folder, name), warn)
    spec = examples.learning["model"]
    params = {name: tuned.get(per, spec["params"]) for per, name in segments}
    first, *others = params.values()
    if all(other == first for other in others):
        spec = {**spec, "params": first}
    lineage = {key: it for key, it in cache.lineage().items() if not key.startswith("company/")}
    description: Description = {
        "format": FORMAT,
        "rows": examples.rows.spec,
        "learning": {**examples.learning, "model": spec},
        "selection": examples.selections[0],
        "classes": list(examples.rows.classes),
        "segments": segments,
        "params": params,
        "entries": {key: entry.folder.removeprefix(f"{store}/") for key, entry in lineage.items()},
        "code": code,
        "end": end_of(examples.rows),
        "needingCompany": needing_company,
        "rounds": {name: models[per].rounds() for per, name in segments},
        "lists": lists_of(examples.engine),
        "settings": settings_of(examples.engine.spark),
    }
    cache.files.write_text(f"{folder}/{DESCRIPTION}", json.dumps(description, indent=1))
    return sorted(description["entries"].values())


def lists_of(engine: Engine) -> Lists:
    scope = engine.scope
    return {
        "importRoots": scope["importRoots"],
        "extractors": scope["extractors"],
        "features": scope["features"],
        "auxiliaries": scope["auxiliaries"],
    }


def load(engine: Engine, scratch: Scratch, folder: str) -> Saved:
    """From here on, the engine's training rows and auxiliaries are those that the model was trained with."""
    description = read_description(filesystem_for(engine.spark, folder), folder)
    _warn_of_changes(engine, pin_entries(engine, description), description["code"])
    return restore(engine, scratch, folder, description)


def read_description(files: FileSystem, folder: str) -> Description:
    with _reading(folder):
        description: Description = json.loads(files.read_text(f"{folder}/{DESCRIPTION}") or "")
        if description["format"] != FORMAT:
            raise ValueError(f"Format {description['format']} is not known.")
    return description


def pin_entries(engine: Engine, description: Description) -> dict[str, Entry]:
    return {key: _pinned(engine, key, folder) for key, folder in description["entries"].items()}


def restore(engine: Engine, scratch: Scratch, folder: str, description: Description) -> Saved:
    """The engine must have the model's entries."""
    learning, files = description["learning"], filesystem_for(engine.spark, folder)
    # Scoring needs no room for XGBoost's workers.
    learning = {**learning, "model": {**learning["model"], "workers": None}}
    examples = StoredExamples(engine, scratch, learning, [description["selection"]])
    recipe = examples.recipe(description["selection"])
    with _reading(folder):
        models = {
            per: examples.learner.load(recipe, files, _within(folder, name))
            for per, name in description["segments"]
        }
    return Saved(examples, models, description)


@contextmanager
def _reading(folder: str) -> Iterator[None]:
    try:
        yield
    except (ValueError, KeyError, OSError) as error:
        remedy = "Train again, or update Featureloom if a later one saved it."
        raise FeatureloomError("bad-model", f"{folder} holds no model that can be read. {remedy}") from error


def _pinned(engine: Engine, key: str, folder: str) -> Entry:
    if entry := engine.cache.whole_at(f"{engine.scope['store']}/{folder}"):
        engine.cache.stand_in(key, entry)
        return entry
    remedy = "Use the --target that it was trained on, or train again."
    raise FeatureloomError("bad-model", f"The store does not hold {folder}, which the model needs. {remedy}")


def _warn_of_changes(engine: Engine, entries: dict[str, Entry], code: dict[str, str]) -> None:
    for file, fingerprint in code.items():
        if engine.cache.fingerprints.of("code", file) != fingerprint:
            readers = [
                key.partition("/")[2]
                for key, entry in entries.items()
                if any(read["kind"] == "code" and read["name"] == file for read in entry.manifest["inputs"])
            ]
            engine.reporter.warn(
                "extractor-changed",
                f"{file} has changed since training, so {', '.join(readers) or 'the model'} may now give other "
                "values than the model learned from. Train again, or restore the copy in the run's `code` folder.",
            )


def _within(folder: str, name: str) -> str:
    return folder if name == "." else f"{folder}/{name}"
