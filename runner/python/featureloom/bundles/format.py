"""What `bundle.json` holds. A bundle's other files are `code/`, `model/`, `entries/`, the wheel and the pins."""

import json
from typing import TypedDict

from featureloom.contract import Contents, DatasetSource, Manifest, Whereabouts
from featureloom.errors import FeatureloomError
from featureloom.experiments.saved import Lists
from featureloom.files.filesystem import FileSystem

FORMAT = 1
DESCRIPTION, CODE, MODEL = "bundle.json", "code", "model"
# How the training rows' features are distributed, one on each line.
PROFILES = f"{MODEL}/profiles.jsonl"


class BundledDataset(TypedDict):
    source: DatasetSource
    # Spark's, as JSON.
    schema: str
    whereabouts: Whereabouts
    # Of the experiment's own dataset, while its files are those that the held rows came from.
    listing: str | None


class BundledEntry(TypedDict):
    folder: str
    manifest: Manifest
    leftOut: list[str]


class BundleDescription(TypedDict):
    format: int
    # The run that wrote it, and the run of `train`.
    run: str
    trainedBy: str
    experiment: str
    # Of Featureloom and of its libraries.
    versions: dict[str, str]
    contains: list[Contents]
    settings: dict[str, str]
    lists: Lists
    matrices: list[str]
    # The top-level names under which `code/` is imported.
    modules: list[str]
    # Of all of the project's datasets, and those that scoring may read.
    names: list[str]
    datasets: dict[str, BundledDataset]
    entries: dict[str, BundledEntry]


def read_bundle(files: FileSystem, folder: str) -> BundleDescription:
    try:
        description: BundleDescription = json.loads(files.read_text(f"{folder}/{DESCRIPTION}") or "")
        format_ = description["format"]
    except (ValueError, KeyError, TypeError):
        remedy = "Name the folder that `featureloom bundle` wrote."
        raise FeatureloomError(
            "bad-bundle", f"{folder} holds no {DESCRIPTION} that can be read. {remedy}"
        ) from None
    if format_ != FORMAT:
        remedy = "Install the wheel that lies in it."
        raise FeatureloomError("bad-bundle", f"{folder} is a bundle of a later format, {format_}. {remedy}")
    return description
